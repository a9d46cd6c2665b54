package dev.nulpad.internal.base;

import java.util.Locale;

/** Java-style escapes, for characters that cannot be safely printed. Not API. */
public final class Escapes {
  private Escapes() {}

  /** Escapes whatever could steer a terminal or hide in a line. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    for (int point : text.codePoints().toArray()) {
      switch (Character.getType(point)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.SURROGATE,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR -> {
          for (char unit : Character.toChars(point)) {
            shown.append(String.format(Locale.ROOT, "\\u%04X", (int) unit));
          }
        }
        default -> shown.appendCodePoint(point);
      }
    }
    return shown.toString();
  }
}
