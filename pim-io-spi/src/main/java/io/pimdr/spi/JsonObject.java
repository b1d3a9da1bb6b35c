package io.pimdr.spi;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Just enough JSON to write a YANG tree (RFC 7951). */
final class JsonObject {
  private final Map<String, Object> members = new LinkedHashMap<>();

  /** Adds a number, a boolean, an object or a list. Anything else is written as a string. */
  JsonObject put(String name, Object value) {
    if (!(value instanceof List<?> list && list.isEmpty())) {
      members.put(name, value);
    }
    return this;
  }

  /** RFC 7951 section 6.1: a 64-bit number is a string. */
  JsonObject put64(String name, long value) {
    return put(name, Long.toUnsignedString(value));
  }

  /** Adds an empty object, and returns it. */
  JsonObject child(String name) {
    JsonObject child = new JsonObject();
    put(name, child);
    return child;
  }

  @Override
  public String toString() {
    StringBuilder out = new StringBuilder();
    write(out, this, "\n");
    return out.toString();
  }

  private static void write(StringBuilder out, Object value, String newLine) {
    String inner = newLine + "  ";
    String separator = "";
    if (value instanceof JsonObject object) {
      out.append('{');
      for (Map.Entry<String, Object> member : object.members.entrySet()) {
        quote(out.append(separator).append(inner), member.getKey());
        write(out.append(": "), member.getValue(), inner);
        separator = ",";
      }
      out.append(object.members.isEmpty() ? "" : newLine).append('}');
    } else if (value instanceof List<?> list) {
      out.append('[');
      for (Object element : list) {
        write(out.append(separator).append(inner), element, inner);
        separator = ",";
      }
      out.append(newLine).append(']');
    } else if (value instanceof Number || value instanceof Boolean) {
      out.append(value);
    } else {
      quote(out, value.toString());
    }
  }

  private static void quote(StringBuilder out, String text) {
    String escaped = text.replace("\\", "\\\\").replace("\"", "\\\"");
    out.append('"').append(ShowText.printable(escaped)).append('"');
  }
}
