package dev.nulpad;

import java.nio.charset.StandardCharsets;
import java.util.function.Function;

/** Encodes text of any length, and decodes names. */
final class Transcoder {
  static final int MAX_BYTES = 1 << 30;

  private Transcoder() {}

  /** The encoded length. Takes no memory, so a text can be refused before any is taken. */
  static int measure(
      Frame frame, String text, Encoding encoding, Function<Refusal, RuntimeException> refuse) {
    checkLength(text.length());
    return encode(frame, text, encoding, 0, 0, refuse);
  }

  /** Writes a measured text to {@code address}, whose owner the caller keeps reachable. */
  static void fill(Frame frame, String text, Encoding encoding, long address, int length) {
    encode(frame, text, encoding, address, length, Refusal::asIllegalArgument);
  }

  private static int encode(
      Frame frame,
      String text,
      Encoding encoding,
      long address,
      int room,
      Function<Refusal, RuntimeException> refuse) {
    int written = 0;
    for (int start = 0; start < text.length(); ) {
      int length = Math.min(text.length() - start, Frame.MAX_UNITS);
      if (start + length < text.length()
          && Character.isHighSurrogate(text.charAt(start + length - 1))) {
        length--;
      }
      long piece = frame.piece(text, start, length, encoding);
      long status = Native.encode(piece, address + written, Math.max(0, room - written));
      if (status < 0) {
        throw refuse.apply(Failures.refusal(status, text, start));
      }
      written = checkLength(written + status);
      start += length;
    }
    return written;
  }

  static int checkLength(long bytes) {
    if (bytes > MAX_BYTES) {
      throw new IllegalArgumentException("A NativeString holds at most " + MAX_BYTES + " bytes");
    }
    return (int) bytes;
  }

  static String decode(byte[] bytes, Encoding encoding) {
    return decode(bytes, 0, bytes.length, encoding);
  }

  static String decode(byte[] bytes, int start, int length, Encoding encoding) {
    if (encoding == Encoding.LATIN_1) {
      return new String(bytes, start, length, StandardCharsets.ISO_8859_1);
    }
    // The JDK marks every invalid sequence with U+FFFD, so without one its result is exact.
    String text = new String(bytes, start, length, StandardCharsets.UTF_8);
    if (text.indexOf(0xFFFD) < 0) {
      return text;
    }
    Object[] out = new Object[1];
    Failures.checkMemory(Native.decodeUtf8(bytes, start, length, out));
    return (String) out[0];
  }
}
