package io.pimdr.testkit.conformance;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/** Calls another release, whose classes have the names of ours, and carries values either way. */
final class Bridge {
  private record Signature(Class<?> type, String name, int parameters) {}

  private static final ClassLoader OURS = Bridge.class.getClassLoader();

  private final ClassLoader theirs;
  private final Map<Signature, Method> methods = new HashMap<>();
  private final Map<Object, Object> addressesAndFlows = new HashMap<>();

  Bridge(Path jars) throws IOException {
    List<URL> urls = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(jars, "*.jar")) {
      for (Path jar : files) {
        urls.add(jar.toUri().toURL());
      }
    }
    theirs =
        new URLClassLoader(urls.toArray(URL[]::new), OURS) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.startsWith("io.pimdr.")) {
              return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
          }
        };
  }

  /** Returns their class of the same name. */
  Class<?> twin(Class<?> type) {
    return load(type, theirs);
  }

  /** Calls a method of their object, or a static one of their class, with values of either side. */
  Object call(Object target, String name, Object... arguments) {
    Object[] carried = Arrays.stream(arguments).map(each -> carry(each, theirs)).toArray();
    return invoke(target, name, carried);
  }

  /** Returns our form of their value. */
  <T> T ours(Object value, Class<T> type) {
    return type.cast(carry(value, OURS));
  }

  /** Returns their form of one of our interfaces, whose every call goes to the handler. */
  Object implement(Class<?> type, BiFunction<String, Object[], Object> handler) {
    return Proxy.newProxyInstance(
        theirs,
        new Class<?>[] {twin(type)},
        (proxy, method, arguments) ->
            handler.apply(method.getName(), arguments == null ? new Object[0] : arguments));
  }

  /** Returns their form of an interface, in front of our object. */
  <T> Object expose(Class<T> type, T target) {
    return implement(
        type,
        (name, arguments) ->
            invoke(
                method(type, name, arguments.length),
                target,
                Arrays.stream(arguments).map(each -> carry(each, OURS)).toArray()));
  }

  /** Makes a record of theirs. */
  Object construct(Class<?> type, Object... components) {
    return construct(twin(type), Arrays.asList(components), theirs);
  }

  private Object carry(Object value, ClassLoader to) {
    if (value instanceof Optional<?> optional) {
      return optional.map(item -> carry(item, to));
    } else if (value instanceof List<?> list) {
      return list.stream().map(item -> carry(item, to)).toList();
    } else if (value == null
        || value.getClass().getClassLoader() == to
        || !value.getClass().getName().startsWith("io.pimdr.")) {
      return value;
    } else if (value instanceof Enum<?> constant) {
      return invoke(load(constant.getDeclaringClass(), to), "valueOf", constant.name());
    } else if (value.getClass().isRecord()) {
      // A record only gains components, and keeps its old constructor.
      List<Object> components = new ArrayList<>();
      for (RecordComponent each : twin(value.getClass()).getRecordComponents()) {
        components.add(invoke(value, each.getName()));
      }
      return construct(load(value.getClass(), to), components, to);
    }
    boolean address = value.getClass().getName().equals(Address.class.getName());
    if (!address && !value.getClass().getName().equals(Flow.class.getName())) {
      return value;
    }
    Object twin = addressesAndFlows.get(value);
    if (twin == null) {
      twin = address ? invoke(load(Address.class, to), "parse", value.toString()) : flow(value, to);
      addressesAndFlows.put(value, twin);
    }
    return twin;
  }

  private Object flow(Object flow, ClassLoader to) {
    Object group = carry(invoke(flow, "group"), to);
    return (boolean) invoke(flow, "hasSource")
        ? invoke(load(Flow.class, to), "of", carry(invoke(flow, "source"), to), group)
        : invoke(load(Flow.class, to), "anySource", group);
  }

  private Object construct(Class<?> type, List<Object> components, ClassLoader to) {
    Constructor<?> constructor =
        Arrays.stream(type.getConstructors())
            .filter(each -> each.getParameterCount() == components.size())
            .findFirst()
            .orElseThrow();
    try {
      return constructor.newInstance(components.stream().map(each -> carry(each, to)).toArray());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot make " + type, e);
    }
  }

  private Object invoke(Object target, String name, Object... arguments) {
    Class<?> type = target instanceof Class<?> itself ? itself : target.getClass();
    return invoke(method(type, name, arguments.length), target, arguments);
  }

  private static Object invoke(Method method, Object target, Object[] arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
    } catch (IllegalAccessException e) {
      throw new LinkageError("cannot call " + method, e);
    }
  }

  private Method method(Class<?> type, String name, int parameters) {
    return methods.computeIfAbsent(
        new Signature(type, name, parameters),
        signature ->
            Arrays.stream(type.getMethods())
                .filter(each -> each.getName().equals(name))
                .filter(each -> each.getParameterCount() == parameters)
                .findFirst()
                .orElseThrow(() -> new LinkageError("no method " + signature)));
  }

  private static Class<?> load(Class<?> type, ClassLoader loader) {
    try {
      return Class.forName(type.getName(), false, loader);
    } catch (ClassNotFoundException e) {
      throw new LinkageError("the other release has no " + type, e);
    }
  }
}
