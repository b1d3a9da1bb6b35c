package io.pimdr.testkit;

import com.google.common.collect.ImmutableSortedMap;
import io.pimdr.bfd.BfdAuthentication;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * BFD authentication in a scenario. Unlike a {@link BfdAuthentication} it gives its keys back, so
 * that {@link Scenario#toYaml} can print them; {@code toString} does not.
 *
 * @param type keyed or meticulous SHA-1
 * @param keys those accepted, by ID: 1 to 20 ASCII characters each
 * @param sendKeyId the one that signs
 * @param stage how far it is turned on
 */
public record BfdKeys(
    BfdAuthentication.Type type,
    Map<Integer, String> keys,
    int sendKeyId,
    BfdAuthentication.Stage stage) {
  /** Copies the map. */
  public BfdKeys {
    keys = ImmutableSortedMap.copyOf(keys);
  }

  /** Makes keys that are fully turned on. */
  public BfdKeys(BfdAuthentication.Type type, Map<Integer, String> keys, int sendKeyId) {
    this(type, keys, sendKeyId, BfdAuthentication.Stage.REQUIRE);
  }

  BfdAuthentication toAuthentication() {
    BfdAuthentication.Builder builder = BfdAuthentication.builder(type).sendKeyId(sendKeyId);
    keys.forEach(builder::key);
    return builder.stage(stage).build();
  }

  Map<String, Object> toMap(boolean secrets) {
    Map<String, Object> map = new LinkedHashMap<>();
    map.put("type", type);
    map.put("keys", secrets ? keys : keys.keySet());
    map.put("send-key", sendKeyId);
    if (stage != BfdAuthentication.Stage.REQUIRE) {
      map.put("stage", stage);
    }
    return map;
  }

  @Override
  public String toString() {
    return ScenarioYaml.value(toMap(false));
  }
}
