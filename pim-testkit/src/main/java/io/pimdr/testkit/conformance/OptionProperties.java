package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.OptionFigures.tlv;
import static io.pimdr.testkit.cases.Violation.requireEqual;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Drafts;
import io.pimdr.testkit.cases.OptionFigures;
import io.pimdr.testkit.cases.OptionFigures.Figure;
import io.pimdr.testkit.cases.Shrinker;
import io.pimdr.testkit.conformance.Vector.OptionBytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** What an option codec must do. */
final class OptionProperties {
  private static final String BASE = "RFC 7761 section 4.9.2";
  private static final HexFormat HEX = HexFormat.of();

  private final Consumer<OptionBytes> judge;

  /** The options that have one length in a family. */
  private final List<Function<Dice, Figure>> fixed = new ArrayList<>();

  OptionProperties(Consumer<OptionBytes> judge) {
    this.judge = judge;
  }

  static void addTo(Suite suite, Conformance.OptionCodec codec) {
    new OptionProperties(example -> check(codec, example)).addTo(suite);
    suite.ruling("W3", "no value makes the decoder throw", dice -> anyValue(codec, dice));
  }

  void addTo(Suite suite) {
    fixedFormat(suite, BASE, "Holdtime", OptionFigures::holdtime);
    fixedFormat(suite, BASE, "LAN Prune Delay", OptionFigures::lanPruneDelay);
    fixedFormat(suite, BASE, "DR Priority", OptionFigures::priority);
    fixedFormat(suite, BASE, "Generation ID", OptionFigures::generationId);
    if (!suite.omits(Omission.ADDRESS_LISTS)) {
      format(suite, BASE, "Address List", OptionFigures::addressList);
    }
    suite.specification(
        BASE,
        "an unknown option is ignored",
        dice -> ignored(dice, dice.between(65200, 65535), dice.bytes(dice.below(20))));
    if (suite.has(Feature.DRLB)) {
      addDrlbTo(suite);
    }
    if (suite.has(Feature.STICKY)) {
      addStickyTo(suite);
    }
    if (suite.has(Feature.MULTIPOINT_BFD)) {
      fixedFormat(
          suite, "RFC 9186 section 2", "BFD Discriminator", OptionFigures::bfdDiscriminator);
      suite.specification(
          "RFC 9186 section 2",
          "discriminator 0 is ignored",
          dice -> ignored(dice, 39, new byte[4]));
    }
    if (suite.has(Feature.DRAIN)) {
      suite.ruling(
          "W5", "the handoff option is sent as two zeros, and accepted empty too", this::handoff);
    }
    suite.ruling("W3", "an option of the wrong length counts as absent", this::wrongLength);
  }

  private void addDrlbTo(Suite suite) {
    String capability = "RFC 8775 section 5.3.1";
    String list = "RFC 8775 section 5.3.2";
    fixedFormat(suite, "RFC 6395 section 3", "Interface ID", OptionFigures::interfaceId);
    fixedFormat(suite, capability, "DRLB-Cap", OptionFigures::drlbCapability);
    format(suite, list, "DRLB-List", OptionFigures::drlbList);
    suite.specification(
        capability,
        "the reserved bits are ignored",
        dice -> {
          byte[] value = dice.bytes(4);
          decodes(dice, tlv(34, value), Optional.of(new DrlbCapability(value[3] & 0xff)));
        });
    suite.specification(
        list,
        "a list that is not whole addresses is ignored",
        dice -> {
          byte[] value = OptionFigures.drlbList(dice).value();
          ignored(dice, 35, Arrays.copyOf(value, value.length + dice.between(1, 3)));
        });
    suite.ruling(
        "W4",
        "a list with no candidates counts as absent",
        dice -> ignored(dice, 35, dice.bytes(3 * dice.family().addressLength())));
  }

  private void addStickyTo(Suite suite) {
    // The draft's text gives these lengths. Its figures show the longer form, hence W1.
    format(
        suite,
        Drafts.STICKY_DRAFT + "4",
        "DR or BDR Address",
        dice -> OptionFigures.role(dice, false));
    suite.specification(
        Drafts.STICKY_DRAFT + "4.3",
        "an address of the other family is ignored",
        dice ->
            ignored(dice, dice.between(37, 38), dice.bytes(20 - dice.family().addressLength())));
    suite.ruling(
        "W1",
        "a DR or BDR Address is accepted as Encoded-Unicast too",
        dice -> {
          Figure figure = OptionFigures.role(dice, true);
          decodes(dice, figure.bytes(), Optional.of(figure.option()));
        });
  }

  private void fixedFormat(
      Suite suite, String source, String name, Function<Dice, Figure> figures) {
    fixed.add(figures);
    format(suite, source, name, figures);
  }

  private void format(Suite suite, String source, String name, Function<Dice, Figure> figures) {
    suite.specification(
        source,
        "the " + name + " option is written and read as specified",
        dice -> bothWays(dice, figures.apply(dice)));
  }

  private void bothWays(Dice dice, Figure figure) {
    judge.accept(
        new OptionBytes(
            dice.family(), HEX.formatHex(figure.bytes()), Optional.of(figure.option()), true));
  }

  private void handoff(Dice dice) {
    Figure figure = OptionFigures.handoff();
    bothWays(dice, figure);
    decodes(dice, tlv(figure.type(), new byte[0]), Optional.of(figure.option()));
  }

  private void wrongLength(Dice dice) {
    Figure figure = dice.pick(fixed).apply(dice);
    int length = figure.value().length + dice.pick(List.of(-2, -1, 1, 2, 4));
    ignored(dice, figure.type(), Arrays.copyOf(figure.value(), length));
  }

  private static void anyValue(Conformance.OptionCodec codec, Dice dice) {
    int type = dice.pick(List.of(1, 2, 19, 20, 24, 31, 34, 35, 37, 38, 39));
    for (int length = 0; length < 70; length++) {
      Shrinker.check(
          HEX.formatHex(tlv(type, dice.bytes(length))),
          hex -> List.of(),
          hex -> requireNonNull(codec.decode(dice.family(), HEX.parseHex(hex))));
    }
  }

  private void ignored(Dice dice, int type, byte[] value) {
    decodes(dice, tlv(type, value), Optional.empty());
  }

  private void decodes(Dice dice, byte[] bytes, Optional<HelloOption> expected) {
    judge.accept(new OptionBytes(dice.family(), HEX.formatHex(bytes), expected, false));
  }

  private static void check(Conformance.OptionCodec codec, OptionBytes example) {
    if (example.encodes()) {
      HelloOption option = example.option().orElseThrow();
      requireEqual("encoding " + option, example.hex(), HEX.formatHex(codec.encode(option)));
    }
    Shrinker.check(
        example.hex() + " in an " + example.family() + " Hello",
        input -> List.of(),
        input -> {
          Optional<HelloOption> found = codec.decode(example.family(), HEX.parseHex(example.hex()));
          UnaryOperator<HelloOption> view =
              example.encodes() ? same -> same : OptionProperties::bare;
          requireEqual("decoding", example.option().map(view), found.map(view));
        });
  }

  /** A codec need not say which form of an address it saw. */
  private static HelloOption bare(HelloOption option) {
    if (option instanceof DrAddress dr) {
      return new DrAddress(dr.address(), false);
    }
    return option instanceof BdrAddress bdr ? new BdrAddress(bdr.address(), false) : option;
  }
}
