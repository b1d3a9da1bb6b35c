package io.pimdr.cli.scenario;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import io.pimdr.cli.BadInputException;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * A value in a YAML file. The caller says what type it should be, so {@code N}, {@code 1} and
 * {@code 0069} stay as written. A wrong value throws a {@link BadInputException} with its line.
 */
public final class YamlNode {
  private static final String DECIMAL = "\\+?(\\d{1,30}\\.?\\d{0,30}|\\.\\d{1,30})";
  private static final Pattern DURATION =
      Pattern.compile(DECIMAL + "\\h*(us|\u00b5s|\u03bcs|ms|s|m)");
  private static final Pattern SHARE =
      Pattern.compile("(\\+?(\\d+\\.\\d*|\\.?\\d+)(e-?\\d{1,3})?)\\h*(%?)");
  private static final Pattern INTEGER =
      Pattern.compile("([-+]?)(?:0x(\\p{XDigit}{1,30})|(\\d{1,30}))");
  private static final Duration LONGEST = Duration.ofDays(3650);

  private final String file;
  private final String label;
  final Node node;

  YamlNode(String file, String label, Node node) {
    this.file = file;
    this.label = label;
    this.node = node;
  }

  YamlNode child(String label, Node child) {
    return new YamlNode(file, label, child);
  }

  /** Stands for a key that was left out. */
  YamlNode nothing() {
    return child(
        label,
        new ScalarNode(Tag.NULL, "", node.getStartMark(), node.getEndMark(), ScalarStyle.PLAIN));
  }

  /** {@return the line on which the value starts, from 1} */
  public int line() {
    return node.getStartMark().getLine() + 1;
  }

  /** {@return an exception, for the caller to throw, with the file and line before this message} */
  public BadInputException error(String message) {
    return new BadInputException(file + ":" + line() + ": " + message);
  }

  /** {@return an exception that names the key and the value, and says what it must be} */
  public BadInputException mustBe(String allowed) {
    String shown =
        isMap() ? "a map" : isList() ? "a list" : raw().isEmpty() ? "empty" : quote(raw());
    return error(label + " is " + shown + "; it must be " + allowed);
  }

  static String quote(String text) {
    return "'" + Ascii.truncate(text, 60, "...") + "'";
  }

  /** {@return what the library makes of this value} Its refusal is reported at this line. */
  public <T> T check(Supplier<T> library) {
    try {
      return library.get();
    } catch (IllegalArgumentException refused) {
      throw error(inFileTerms(refused));
    }
  }

  /** The library says helloPeriod where a file says hello-period. */
  static String inFileTerms(IllegalArgumentException refused) {
    return Pattern.compile("\\b[a-z]+([A-Z][a-z]+)+\\b")
        .matcher(String.valueOf(refused.getMessage()))
        .replaceAll(name -> Ascii.toLowerCase(name.group().replaceAll("[A-Z]", "-$0")));
  }

  /** {@return whether this is a map} */
  public boolean isMap() {
    return node instanceof MappingNode;
  }

  /** {@return whether this is a list} */
  public boolean isList() {
    return node instanceof SequenceNode;
  }

  /** {@return whether the value is left out, or is {@code null} or {@code ~}} */
  public boolean isNull() {
    return node.getTag().equals(Tag.NULL);
  }

  /** {@return whether this is one of these words, in any letter case} */
  public boolean is(String... words) {
    return Arrays.stream(words).anyMatch(raw()::equalsIgnoreCase);
  }

  /** {@return whether this turns something off} */
  public boolean isOff() {
    return isNull() || is("off", "false", "no", "none");
  }

  private String raw() {
    return node instanceof ScalarNode scalar
        ? CharMatcher.whitespace().trimFrom(scalar.getValue())
        : "";
  }

  /** {@return this map, which may have only these keys} Null is an empty map. */
  public YamlMap map(Collection<String> keys) {
    return new YamlMap(this, keys);
  }

  /** {@return the entries of a map whose keys the user chooses, in order} Null has none. */
  public List<YamlMap.Entry> entries() {
    return YamlMap.entriesOf(this);
  }

  /** {@return the items of a list} Null has none, and any other value is a list of one. */
  public List<YamlNode> list() {
    if (node instanceof SequenceNode sequence) {
      return sequence.getValue().stream().map(item -> child("an entry of " + label, item)).toList();
    }
    return isNull() ? List.of() : List.of(this);
  }

  /** {@return the text as written, without space around it; never empty} */
  public String text() {
    if (raw().isEmpty()) {
      throw mustBe("one value");
    }
    return raw();
  }

  /** {@return the text exactly as written, which may be empty} */
  public String verbatim() {
    if (node instanceof ScalarNode scalar) {
      return scalar.getValue();
    }
    throw mustBe("text; put it in quotes");
  }

  /** {@return true or false, which may also be written on, off, yes or no} */
  public boolean bool() {
    if (!is("true", "on", "yes", "false", "off", "no")) {
      throw mustBe("true or false");
    }
    return is("true", "on", "yes");
  }

  /** {@return a whole number in this range, in decimal or with 0x} */
  public long integer(long min, long max) {
    Matcher match = INTEGER.matcher(Ascii.toLowerCase(raw()).replace("_", ""));
    if (match.matches()) {
      boolean hex = match.group(2) != null;
      BigInteger value = new BigInteger(match.group(1) + match.group(hex ? 2 : 3), hex ? 16 : 10);
      if (value.bitLength() < 64 && value.longValue() >= min && value.longValue() <= max) {
        return value.longValue();
      }
    }
    throw mustBe("a whole number from " + min + " to " + max);
  }

  /** {@return a share from 0 to 1, which may be written as a percentage} */
  public double share() {
    Matcher match = SHARE.matcher(Ascii.toLowerCase(raw()));
    if (match.matches()) {
      double share = Double.parseDouble(match.group(1)) / (match.group(4).isEmpty() ? 1 : 100);
      if (share <= 1) {
        return share;
      }
    }
    throw mustBe("a share from 0 to 1, such as 0.3");
  }

  /** {@return a duration such as 1.5s} Only zero needs no unit. */
  public Duration duration() {
    if (raw().matches("0+(\\.0*)?")) {
      return Duration.ZERO;
    }
    Matcher match = DURATION.matcher(Ascii.toLowerCase(raw()));
    if (!match.matches()) {
      throw mustBe(
          raw().startsWith("-")
              ? "a duration, which cannot be negative"
              : "a duration with a unit (us, ms, s or m), such as "
                  + (raw().matches(DECIMAL) ? raw() + "s" : "1.5s"));
    }
    long unit =
        switch (match.group(2)) {
          case "m" -> 60_000_000_000L;
          case "s" -> 1_000_000_000;
          case "ms" -> 1_000_000;
          default -> 1_000;
        };
    BigDecimal nanos = new BigDecimal(match.group(1)).multiply(BigDecimal.valueOf(unit));
    if (nanos.compareTo(BigDecimal.valueOf(LONGEST.toNanos())) > 0) {
      throw mustBe("at most ten years");
    }
    return Duration.ofNanos(nanos.setScale(0, RoundingMode.HALF_UP).longValue());
  }

  /** {@return an IPv4 or IPv6 address} */
  public Address address() {
    return parseAddress(raw())
        .orElseThrow(() -> mustBe("an address, such as 192.0.2.1 or fe80::1"));
  }

  /** {@return an address of this family} */
  public Address address(AddressFamily family) {
    if (address().family() != family) {
      throw mustBe(family + " like the first router's address: a LAN has one family");
    }
    return address();
  }

  static Optional<Address> parseAddress(String text) {
    try {
      return Optional.of(Address.parse(text));
    } catch (IllegalArgumentException notAnAddress) {
      return Optional.empty();
    }
  }

  /** {@return the constant of this name, written in any case and with - for _} */
  public <E extends Enum<E>> E choice(Class<E> type) {
    for (E constant : type.getEnumConstants()) {
      if (is(constant.name(), word(constant))) {
        return constant;
      }
    }
    List<String> words = Arrays.stream(type.getEnumConstants()).map(YamlNode::word).toList();
    throw mustBe("one of " + String.join(", ", words));
  }

  static String word(Enum<?> constant) {
    return Ascii.toLowerCase(constant.name()).replace('_', '-');
  }
}
