package io.pimdr.cli.scenario;

import com.google.common.collect.Sets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.Tag;

/** A YAML map with a fixed set of keys. An unknown or repeated key is an error. */
public final class YamlMap {
  /**
   * A key and its value.
   *
   * @param key one word
   * @param value whose messages name the key
   */
  public record Entry(YamlNode key, YamlNode value) {}

  private final YamlNode node;
  private final Map<String, YamlNode> values = new LinkedHashMap<>();

  YamlMap(YamlNode node, Collection<String> keys) {
    this.node = node;
    if (!node.isMap() && !node.isNull()) {
      throw node.mustBe("a map with keys from: " + String.join(", ", keys));
    }
    for (Entry entry : entriesOf(node)) {
      String key = entry.key().text();
      if (!keys.contains(key)) {
        throw entry
            .key()
            .error("unknown key " + YamlNode.quote(key) + "; " + Spelling.advice(key, keys));
      }
      values.put(key, entry.value());
    }
  }

  /** Follows merge keys, and takes a list of names as a key for each of them. */
  static List<Entry> entriesOf(YamlNode node) {
    Map<String, Entry> entries = new LinkedHashMap<>();
    Set<Node> seen = Sets.newIdentityHashSet();
    ArrayDeque<YamlNode> sources = new ArrayDeque<>(node.isNull() ? List.of() : List.of(node));
    while (!sources.isEmpty()) {
      YamlNode source = sources.pop();
      if (!(source.node instanceof MappingNode map)) {
        throw source.mustBe("a map, such as {key: value}");
      }
      if (seen.add(map)) {
        List<YamlNode> merged = new ArrayList<>();
        ownEntries(source, map, merged).forEach(entries::putIfAbsent);
        Collections.reverse(merged);
        merged.forEach(sources::push);
      }
    }
    return List.copyOf(entries.values());
  }

  private static Map<String, Entry> ownEntries(
      YamlNode at, MappingNode map, List<YamlNode> merged) {
    Map<String, Entry> entries = new LinkedHashMap<>();
    for (NodeTuple tuple : map.getValue()) {
      YamlNode keys = at.child("a key", tuple.getKeyNode());
      if (keys.node.getTag().equals(Tag.MERGE)) {
        merged.addAll(at.child("<<", tuple.getValueNode()).list());
        continue;
      }
      for (YamlNode key : keys.isList() ? keys.list() : List.of(keys)) {
        Entry first =
            entries.put(key.text(), new Entry(key, at.child(key.text(), tuple.getValueNode())));
        if (first != null) {
          throw key.error(
              "%s is given twice, first on line %d; keep one"
                  .formatted(YamlNode.quote(key.text()), first.key().line()));
        }
      }
    }
    return entries;
  }

  /** {@return the map itself, for its line} */
  public YamlNode node() {
    return node;
  }

  /** {@return the keys that are given, in order} */
  public Set<String> keys() {
    return Collections.unmodifiableSet(values.keySet());
  }

  /** {@return a key's value, if the key is given} */
  public Optional<YamlNode> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  /** {@return a key's value} If it is missing, the message suggests {@code example} for it. */
  public YamlNode require(String key, String example) {
    return get(key)
        .orElseThrow(
            () ->
                node.error("'%s' is missing; add it, such as %s: %s".formatted(key, key, example)));
  }
}
