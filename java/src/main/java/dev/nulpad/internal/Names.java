package dev.nulpad.internal;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;

/** The two encodings of names, in plain Java. */
public final class Names {
  /** No longer string can be a path. */
  public static final int MAX_UNITS = 4095;

  static final int SHOWN_OF_OVERLONG_TEXT = 100;

  /** Added to a byte that is not part of valid UTF-8. */
  private static final int ESCAPE = 0xDC00;

  private Names() {}

  public static String decode(byte[] bytes, boolean latin1) {
    return decode(bytes, 0, bytes.length, latin1);
  }

  public static String decode(byte[] bytes, int start, int length, boolean latin1) {
    if (latin1) {
      return new String(bytes, start, length, StandardCharsets.ISO_8859_1);
    }
    // The JDK marks every invalid sequence with U+FFFD, so without one its result is exact.
    String text = new String(bytes, start, length, StandardCharsets.UTF_8);
    return text.indexOf(0xFFFD) < 0 ? text : escape(ByteBuffer.wrap(bytes, start, length));
  }

  private static String escape(ByteBuffer bytes) {
    CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    CharBuffer text = CharBuffer.allocate(bytes.remaining());
    while (decoder.decode(bytes, text, true).isError()) {
      text.put((char) (ESCAPE | bytes.get() & 0xFF));
    }
    return text.flip().toString();
  }

  /** The encoded length. */
  public static long measure(String text, boolean latin1) throws Refusal {
    return measure(text, latin1, false);
  }

  static long measure(String text, boolean latin1, boolean allowNul) throws Refusal {
    long length = 0;
    for (int index = 0; index < text.length(); ) {
      int point = text.codePointAt(index);
      if (point == 0 && !allowNul) {
        throw new Refusal(text, Refusal.NUL, index);
      } else if (latin1 && point > 0xFF) {
        throw new Refusal(text, Refusal.NOT_LATIN1, index);
      } else if (point >= 0xD800 && point <= 0xDFFF && !isEscape(point)) {
        throw new Refusal(text, Refusal.LONE_SURROGATE, index);
      }
      length += latin1 ? 1 : width(point);
      index += Character.charCount(point);
    }
    return length;
  }

  /** Writes a text that {@link #measure} has accepted, and returns its encoded length. */
  public static int fill(String text, boolean latin1, ByteBuffer memory, int start) {
    int at = start;
    for (int index = 0; index < text.length(); ) {
      int point = text.codePointAt(index);
      int more = latin1 ? 0 : width(point) - 1;
      memory.put(at++, (byte) (more == 0 ? point : 0xFF80 >> more | point >> 6 * more));
      while (more-- > 0) {
        memory.put(at++, (byte) (0x80 | point >> 6 * more & 0x3F));
      }
      index += Character.charCount(point);
    }
    return at - start;
  }

  public static byte[] encode(String text, boolean latin1) throws Refusal {
    byte[] bytes = new byte[Records.checkLength(measure(text, latin1))];
    fill(text, latin1, ByteBuffer.wrap(bytes), 0);
    return bytes;
  }

  private static boolean isEscape(int point) {
    return point >= ESCAPE + 0x80 && point <= ESCAPE + 0xFF;
  }

  private static int width(int point) {
    return point < 0x80 || isEscape(point) ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  }

  /** Keeps a message's size from growing with text that is longer than any path. */
  public static String shorten(String text) {
    if (text == null || text.length() <= MAX_UNITS) {
      return text;
    }
    return text.substring(0, SHOWN_OF_OVERLONG_TEXT) + "... (" + text.length() + " characters)";
  }

  /** A root and a path below it, which may be empty, as one path. */
  public static String join(String root, String below) {
    return below.isEmpty() || root.endsWith("/") ? root + below : root + "/" + below;
  }
}
