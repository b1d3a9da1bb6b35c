package io.pimdr.election.interleaving;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Timer;
import io.pimdr.election.ElectionConfig;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * All of an engine's state as text, with times counted from now.
 *
 * <p>It reads the fields by reflection, so one that is added later keeps states apart unless it is
 * named here. That errs on the side of more states.
 */
final class Fingerprint {
  private static final ClassValue<Field[]> FIELDS =
      new ClassValue<>() {
        @Override
        protected Field[] computeValue(Class<?> type) {
          Field[] fields =
              Stream.of(type.getDeclaredFields())
                  .filter(field -> !Modifier.isStatic(field.getModifiers()))
                  .toArray(Field[]::new);
          Field.setAccessible(fields, true);
          return fields;
        }
      };

  private final long now;
  private final long waitTime;

  Fingerprint(long now, ElectionConfig config) {
    this.now = now;
    this.waitTime = config.waitTime().toNanos();
  }

  String of(Object value) {
    if (value instanceof Timer timer) {
      return timer.isRunning() ? Long.toString(timer.remaining(now).toNanos()) : "off";
    } else if (value instanceof Address address) {
      return Long.toString(address.low() & 0xff);
    } else if (value instanceof Optional<?> optional) {
      return of(optional.orElse(null));
    } else if (value instanceof Map<?, ?> map) {
      return of(map.entrySet());
    } else if (value instanceof Map.Entry<?, ?> entry) {
      return of(entry.getKey()) + "=" + of(entry.getValue());
    } else if (value instanceof Collection<?> neighbors) {
      // The order of neighbours shows only in which of them a Reason blames.
      return neighbors.stream().map(this::of).sorted().toList().toString();
    } else if (value == null
        || value instanceof Enum
        || !value.getClass().getName().startsWith("io.pimdr.")) {
      return String.valueOf(value);
    }
    StringBuilder text = new StringBuilder("{");
    for (Field field : FIELDS.get(value.getClass())) {
      try {
        text.append(of(field.getName(), field.get(value))).append(' ');
      } catch (IllegalAccessException e) {
        throw new LinkageError(field.toString(), e);
      }
    }
    return text.append('}').toString();
  }

  private Object of(String field, Object value) {
    return switch (field) {
      case "sink", "guard" -> "";
      // These can only bring a wake-up forward, to a time when nothing is due.
      case "lastAdvance", "nextExpiry" -> "";
      // Each age is compared with one limit, and all ages past it are alike.
      case "startedAt" -> Math.min(now - (long) value, waitTime);
      case "firstHelloAt" -> now - (long) value == 0;
      default -> of(value);
    };
  }
}
