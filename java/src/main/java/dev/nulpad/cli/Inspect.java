package dev.nulpad.cli;

import dev.nulpad.Encoding;
import dev.nulpad.NativeString;
import dev.nulpad.internal.base.Escapes;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Shows a text's buffer as annotated hex. */
final class Inspect {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|\\\\)");

  private final StringBuilder lines =
      new StringBuilder("offset  bytes                    meaning\n");
  private int offset;

  private Inspect() {}

  /** Resolves Unicode escapes and doubled backslashes. */
  static String unescape(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            match -> {
              char unit =
                  match.group(1) == null ? '\\' : (char) Integer.parseInt(match.group(1), 16);
              return Matcher.quoteReplacement(String.valueOf(unit));
            });
  }

  static String annotate(String text, Encoding encoding) {
    ByteBuffer contents = NativeString.of(text, encoding).asByteBuffer();
    int length = contents.remaining();
    Inspect table = new Inspect();
    table.row(
        ByteBuffer.allocate(4).order(ByteOrder.nativeOrder()).putInt(length).array(),
        "length: " + length);
    for (int point : text.codePoints().toArray()) {
      String character = Character.toString(point);
      byte[] bytes = new byte[NativeString.of(character, encoding).length()];
      contents.get(bytes);
      table.row(
          bytes, String.format(Locale.ROOT, "U+%04X %s", point, Escapes.printable(character)));
    }
    table.row(new byte[8 - table.offset % 8], "NUL padding");
    return table.lines
        + "A record of "
        + table.offset
        + " bytes. C gets the address of offset 4.\n";
  }

  private void row(byte[] bytes, String meaning) {
    String hex = HexFormat.ofDelimiter(" ").withUpperCase().formatHex(bytes);
    lines.append(String.format(Locale.ROOT, "%6d  %-23s  %s\n", offset, hex, meaning));
    offset += bytes.length;
  }
}
