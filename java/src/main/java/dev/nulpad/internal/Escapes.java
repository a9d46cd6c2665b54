package dev.nulpad.internal;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Java-style escapes, for characters that cannot be typed or safely printed. Not API. */
public final class Escapes {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|\\\\)");

  private Escapes() {}

  /** Resolves Unicode escapes and doubled backslashes. */
  public static String parse(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            match -> {
              char unit =
                  match.group(1) == null ? '\\' : (char) Integer.parseInt(match.group(1), 16);
              return Matcher.quoteReplacement(String.valueOf(unit));
            });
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
