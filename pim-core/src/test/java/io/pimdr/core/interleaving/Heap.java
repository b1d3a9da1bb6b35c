package io.pimdr.core.interleaving;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableCollection;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Copies and fingerprints all that an object can reach. It reads fields by reflection and leaves
 * none out, so one that is added later needs no change here. A JDK type that it cannot copy throws.
 */
final class Heap {
  private static final Map<Class<?>, Supplier<Object>> CONTAINERS =
      Map.of(
          ArrayList.class, ArrayList::new,
          ArrayDeque.class, () -> new ArrayDeque<>(0),
          HashSet.class, HashSet::new,
          LinkedHashSet.class, LinkedHashSet::new,
          HashMap.class, HashMap::new,
          LinkedHashMap.class, LinkedHashMap::new,
          HashMultiset.class, HashMultiset::create);

  private static final ClassValue<Shape> SHAPES =
      new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
          try {
            return new Shape(type);
          } catch (ReflectiveOperationException e) {
            throw new LinkageError(type.getName(), e);
          }
        }
      };

  private static final class Shape {
    final boolean ours;
    final boolean immutable;
    final boolean isArray;

    /** A record's or a lambda's fields can be set only by its constructor. */
    final boolean constructed;

    final Field[] fields;
    final Constructor<?> constructor;

    Shape(Class<?> type) throws ReflectiveOperationException {
      String name = type.getName();
      boolean isEnum = Enum.class.isAssignableFrom(type);
      ours = name.startsWith("io.pimdr.") && !isEnum;
      isArray = type.isArray();
      immutable =
          isEnum
              || ImmutableCollection.class.isAssignableFrom(type)
              || name.matches("io\\.pimdr\\.(codec\\.[^.]*|codec\\.internal\\.Claim.*|.*Config)")
              || name.matches("java\\.(time\\..*|lang\\.(String|Integer|Long|Boolean))")
              || name.matches("java\\.util\\.(Optional\\w+|ImmutableCollections.*)");
      constructed = type.isRecord() || type.isHidden();
      List<Field> all = new ArrayList<>();
      for (Class<?> c = type; ours && c != Object.class; c = c.getSuperclass()) {
        Stream.of(c.getDeclaredFields())
            .filter(field -> !Modifier.isStatic(field.getModifiers()))
            .forEach(all::add);
      }
      fields = all.toArray(Field[]::new);
      Field.setAccessible(fields, true);
      constructor = ours ? constructor(type) : null;
    }

    private Constructor<?> constructor(Class<?> type) throws ReflectiveOperationException {
      if (constructed) {
        Constructor<?> canonical =
            type.getDeclaredConstructor(
                Stream.of(fields).map(Field::getType).toArray(Class<?>[]::new));
        canonical.setAccessible(true);
        return canonical;
      }
      // By name, as the compiler warns of any mention of this class.
      Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
      return (Constructor<?>)
          factory
              .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
              .invoke(
                  factory.getMethod("getReflectionFactory").invoke(null),
                  type,
                  Object.class.getConstructor());
    }
  }

  private final IdentityHashMap<Object, Object> visited = new IdentityHashMap<>(256);

  /** The fingerprints of what cannot change, such as settings. */
  private final IdentityHashMap<Object, Long> known = new IdentityHashMap<>();

  private long hash;

  Host copy(Host host) {
    try {
      visited.clear();
      return (Host) copyOf(host);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot copy", e);
    }
  }

  /** With 64 bits, two of a million states collide once in 30 million searches. */
  long fingerprint(Host host) {
    try {
      visited.clear();
      hash = 0;
      add(host);
      return hash;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot read", e);
    }
  }

  private Object copyOf(Object from) throws ReflectiveOperationException {
    Shape shape = from == null ? null : SHAPES.get(from.getClass());
    if (shape == null || shape.immutable) {
      return from;
    }
    Object to = visited.get(from);
    if (to != null) {
      return to;
    } else if (!shape.ours) {
      return copyOfContainer(from);
    } else if (shape.constructed) {
      Object[] values = new Object[shape.fields.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = copyOf(shape.fields[i].get(from));
      }
      return shape.constructor.newInstance(values);
    }
    to = remember(from, shape.constructor.newInstance());
    for (Field field : shape.fields) {
      Object value = field.get(from);
      field.set(to, field.getType().isPrimitive() ? value : copyOf(value));
    }
    return to;
  }

  @SuppressWarnings("unchecked")
  private Object copyOfContainer(Object from) throws ReflectiveOperationException {
    Class<?> type = from.getClass();
    if (from instanceof Optional<?> optional) {
      return Optional.ofNullable(copyOf(optional.orElse(null)));
    } else if (from instanceof BitSet bits) {
      return remember(from, bits.clone());
    } else if (from instanceof Object[] array) {
      Object[] to = remember(from, array.clone());
      for (int i = 0; i < to.length; i++) {
        to[i] = copyOf(to[i]);
      }
      return to;
    } else if (type.isArray()) {
      Object to = Array.newInstance(type.getComponentType(), Array.getLength(from));
      System.arraycopy(from, 0, to, 0, Array.getLength(from));
      return remember(from, to);
    } else if (!(from instanceof EnumMap) && !CONTAINERS.containsKey(type)) {
      throw new IllegalArgumentException("teach Heap to copy a " + type.getName());
    }
    Object to =
        remember(
            from, from instanceof EnumMap<?, ?> map ? map.clone() : CONTAINERS.get(type).get());
    if (from instanceof Map<?, ?> map) {
      Map<Object, Object> copy = (Map<Object, Object>) to;
      remember(map.values(), copy.values());
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        copy.put(copyOf(entry.getKey()), copyOf(entry.getValue()));
      }
    } else {
      for (Object each : (Collection<?>) from) {
        ((Collection<Object>) to).add(copyOf(each));
      }
    }
    return to;
  }

  private <T> T remember(Object from, T to) {
    visited.put(from, to);
    return to;
  }

  private void add(Object value) throws ReflectiveOperationException {
    Shape shape = value == null ? null : SHAPES.get(value.getClass());
    if (shape == null) {
      mix(-1);
    } else if (value instanceof Number number) {
      mix(number.longValue());
    } else if (!shape.immutable) {
      addContents(value, shape);
    } else {
      Long own = known.get(value);
      if (own == null) {
        long outer = hash;
        hash = 0;
        addContents(value, shape);
        own = hash;
        known.put(value, own);
        hash = outer;
      }
      mix(own);
    }
  }

  private void addContents(Object value, Shape shape) throws ReflectiveOperationException {
    if (shape.ours) {
      addFields(value, shape);
    } else if (shape.isArray) {
      addArray(value);
    } else if (value instanceof BitSet bits) {
      addArray(bits.toLongArray());
    } else if (value instanceof Optional<?> optional) {
      add(optional.orElse(null));
    } else if (value instanceof Collection<?> items) {
      mix(items.size());
      for (Object item : items) {
        add(item);
      }
    } else if (value instanceof Map<?, ?> map) {
      mix(map.size());
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        add(entry.getKey());
        add(entry.getValue());
      }
    } else {
      value.toString().chars().forEach(this::mix);
    }
  }

  private void addArray(Object array) throws ReflectiveOperationException {
    mix(Array.getLength(array));
    if (array instanceof Object[] items) {
      for (Object item : items) {
        add(item);
      }
    } else if (array instanceof byte[] bytes) {
      for (byte each : bytes) {
        mix(each);
      }
    } else if (array instanceof int[] ints) {
      for (int each : ints) {
        mix(each);
      }
    } else if (array instanceof long[] longs) {
      for (long each : longs) {
        mix(each);
      }
    } else {
      for (int i = 0; i < Array.getLength(array); i++) {
        add(Array.get(array, i));
      }
    }
  }

  private void addFields(Object value, Shape shape) throws ReflectiveOperationException {
    Object earlier =
        shape.immutable || shape.constructed ? null : visited.putIfAbsent(value, visited.size());
    mix(earlier == null ? shape.hashCode() : (int) earlier);
    for (int i = 0; earlier == null && i < shape.fields.length; i++) {
      Field field = shape.fields[i];
      if (field.getType() == boolean.class) {
        mix(field.getBoolean(value) ? 1 : 0);
      } else if (field.getType().isPrimitive()) {
        mix(field.getLong(value));
      } else {
        add(field.get(value));
      }
    }
  }

  private void mix(long bits) {
    hash = (hash + bits + 1) * 0x9e3779b97f4a7c15L;
    hash ^= hash >>> 29;
  }
}
