package dev.nulpad.internal.strings.names;

import dev.nulpad.internal.strings.memory.Records;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;

/** The two encodings of names, in plain Java. The public {@code Encoding} documents them. */
public enum NameCodec {
  UTF_8,
  LATIN_1;

  /** Added to a byte that is not part of valid UTF-8. */
  private static final int ESCAPE = 0xDC00;

  public boolean isLatin1() {
    return this == LATIN_1;
  }

  public String decode(byte[] bytes) {
    return decode(bytes, 0, bytes.length);
  }

  public String decode(byte[] bytes, int start, int length) {
    if (isLatin1()) {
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
  public long measure(String text) throws Refusal {
    return measure(text, false);
  }

  public long measure(CharSequence text, boolean allowNul) throws Refusal {
    long length = 0;
    for (int index = 0; index < text.length(); ) {
      int point = Character.codePointAt(text, index);
      if (point == 0 && !allowNul) {
        throw new Refusal(text.toString(), Refusal.NUL, index);
      } else if (isLatin1() && point > 0xFF) {
        throw new Refusal(text.toString(), Refusal.NOT_LATIN1, index);
      } else if (point >= 0xD800 && point <= 0xDFFF && !isEscape(point)) {
        throw new Refusal(text.toString(), Refusal.LONE_SURROGATE, index);
      }
      length += isLatin1() ? 1 : width(point);
      index += Character.charCount(point);
    }
    return length;
  }

  /** Writes a text that {@link #measure} has accepted, and returns its encoded length. */
  public int fill(CharSequence text, ByteBuffer memory, int start) {
    int at = start;
    for (int index = 0; index < text.length(); ) {
      int point = Character.codePointAt(text, index);
      int more = isLatin1() ? 0 : width(point) - 1;
      memory.put(at++, (byte) (more == 0 ? point : 0xFF80 >> more | point >> 6 * more));
      while (more-- > 0) {
        memory.put(at++, (byte) (0x80 | point >> 6 * more & 0x3F));
      }
      index += Character.charCount(point);
    }
    return at - start;
  }

  public byte[] encode(String text) throws Refusal {
    byte[] bytes = new byte[Records.checkLength(measure(text))];
    fill(text, ByteBuffer.wrap(bytes), 0);
    return bytes;
  }

  private static boolean isEscape(int point) {
    return point >= ESCAPE + 0x80 && point <= ESCAPE + 0xFF;
  }

  private static int width(int point) {
    return point < 0x80 || isEscape(point) ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  }
}
