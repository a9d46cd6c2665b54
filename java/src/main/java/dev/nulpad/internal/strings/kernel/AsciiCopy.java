package dev.nulpad.internal.strings.kernel;

import java.lang.reflect.Field;
import sun.misc.Unsafe;

/**
 * Checks and copies short ASCII in one Java loop, which is quicker than a JNI call. It needs {@code
 * Unsafe}: through a {@code ByteBuffer} the loop is slower than that call.
 */
final class AsciiCopy {
  private static final long EACH_LOW_BIT = 0x0101_0101_0101_0101L;
  private static final long EACH_HIGH_BIT = 0x8080_8080_8080_8080L;

  private static final Unsafe UNSAFE = find();
  private static final long FIRST_BYTE = UNSAFE == null ? 0 : UNSAFE.arrayBaseOffset(byte[].class);

  private AsciiCopy() {}

  /** As in {@code UnsafeMemory}. To share it, a public method would have to hand it out. */
  private static Unsafe find() {
    try {
      Field singleton = Unsafe.class.getDeclaredField("theUnsafe");
      singleton.setAccessible(true);
      return (Unsafe) singleton.get(null);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unavailable) {
      return null;
    }
  }

  /** The most characters for which this is quicker, or -1 if this JVM has no {@code Unsafe}. */
  static int longest() {
    return UNSAFE == null ? -1 : 160;
  }

  /**
   * Writes a whole record, unless a character is NUL or not ASCII. The caller has checked the range
   * and the room.
   */
  static boolean toRecord(byte[] storage, int start, int count, long record) {
    long from = FIRST_BYTE + start;
    long to = record + Integer.BYTES;
    long bits = 0;
    if (count < Long.BYTES) {
      long word = EACH_LOW_BIT;
      for (int i = 0; i < count; i++) {
        UNSAFE.putByte(to + i, storage[start + i]);
        word = word << Byte.SIZE | storage[start + i] & 0xFF;
      }
      bits = word | word - EACH_LOW_BIT;
    } else {
      long last = count - Long.BYTES;
      long at = 0;
      for (; at < last - 2 * Long.BYTES && (bits & EACH_HIGH_BIT) == 0; at += 4 * Long.BYTES) {
        bits =
            copy(storage, from, to, at)
                | copy(storage, from, to, at + 8)
                | copy(storage, from, to, at + 16)
                | copy(storage, from, to, Math.min(at + 24, last));
      }
      if (at < count) {
        bits |=
            copy(storage, from, to, Math.max(last - 16, 0))
                | copy(storage, from, to, Math.max(last - 8, 0))
                | copy(storage, from, to, last);
      }
    }
    UNSAFE.putLong(to + count, 0);
    UNSAFE.putInt(record, count);
    return (bits & EACH_HIGH_BIT) == 0;
  }

  /** Copies a word. A byte is in 1..127 if neither it nor the byte minus 1 has the high bit. */
  private static long copy(byte[] storage, long from, long to, long at) {
    long word = UNSAFE.getLong(storage, from + at);
    UNSAFE.putLong(to + at, word);
    return word | word - EACH_LOW_BIT;
  }
}
