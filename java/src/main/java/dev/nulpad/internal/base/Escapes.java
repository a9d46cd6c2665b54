package dev.nulpad.internal.base;

import java.util.Locale;

/** Java-style escapes, for characters that cannot be safely printed. Not API. */
public final class Escapes {
  /** A message quotes any text that could be a path in full, and this much of a longer one. */
  public static final int LONGEST_QUOTED = 4095;

  public static final int QUOTED_OF_LONGER = 100;

  private Escapes() {}

  /** Cuts a long text, so that it can go in a message. */
  public static String shorten(String text) {
    if (text == null || text.length() <= LONGEST_QUOTED) {
      return text;
    }
    return text.substring(0, QUOTED_OF_LONGER) + "... (" + text.length() + " characters)";
  }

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
