package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.ResourceProbe;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Read-only access to a string's own storage, and which route a string takes to the library.
 *
 * <p>Linking the getters takes about as long as loading the library, so the first strings take the
 * portable route. It stays that way unless a self-test shows that this JVM lays strings out as
 * expected.
 */
final class StringStorage {
  private static final int STRINGS_BEFORE_LINKING = 2048;

  /** The first long-term release with FFM. JNI's critical sections can make allocations fail. */
  private static final int FIRST_JDK_TO_FUSE = 25;

  private static final int NEVER = 2;

  private static final long EACH_LOW_BIT = 0x0101_0101_0101_0101L;
  private static final long EACH_HIGH_BIT = 0x8080_8080_8080_8080L;

  // Read without a lock. A stale value only leads to a slower route.
  private static String requested;
  private static int stringsUntilLinking;
  private static boolean isReadable;

  /** Prepared for {@link Getters}, so that its initialiser cannot fail. */
  private static Object[] linked;

  /** Constants, so that the compiler turns each call into a field read. */
  private static final class Getters {
    static final MethodHandle VALUE = (MethodHandle) linked[0];
    static final MethodHandle CODER = (MethodHandle) linked[1];
    static final int LEAST_FUSED_CODER = (Integer) linked[2];
    static final VarHandle WORDS = (VarHandle) linked[3];
  }

  private StringStorage() {}

  static void request(String route) {
    requested = route;
    stringsUntilLinking = STRINGS_BEFORE_LINKING;
  }

  /** Counts one string, and returns whether {@link #value} and {@link #coder} may be used. */
  static boolean isReadable() {
    return isReadable || stringsUntilLinking > 0 && --stringsUntilLinking <= 0 && link();
  }

  /** Whether this JVM has {@link FusedRoute}. */
  static boolean canFuse() {
    return isReadable && Getters.LEAST_FUSED_CODER != NEVER;
  }

  /** Whether a path takes {@link FusedRoute} before anything is known about its contents. */
  static boolean isFused(String text) {
    return canFuse() && coder(text) >= Getters.LEAST_FUSED_CODER;
  }

  /** Whether a string with Latin-1 storage is ASCII, and free of NULs unless they are allowed. */
  static boolean isAscii(String text, boolean allowNul) {
    byte[] bytes = value(text);
    // A byte is in 1..127 if neither it nor the byte minus 1 has the high bit. This tests 8 at
    // once.
    long ones = allowNul ? 0 : EACH_LOW_BIT;
    int lastWord = bytes.length - Long.BYTES;
    long word = lastWord >= 0 ? (long) Getters.WORDS.get(bytes, lastWord) : shortWord(bytes);
    long bits = word | word - ones;
    for (int i = 0; i < lastWord; i += Long.BYTES) {
      word = (long) Getters.WORDS.get(bytes, i);
      bits |= word | word - ones;
    }
    return (bits & EACH_HIGH_BIT) == 0;
  }

  /** Fewer than 8 bytes as a word, filled up with bytes that pass the test. */
  private static long shortWord(byte[] bytes) {
    long word = EACH_LOW_BIT;
    for (byte next : bytes) {
      word = word << Byte.SIZE | next & 0xFF;
    }
    return word;
  }

  static boolean isFusingRequested() {
    return requested.equals("fused");
  }

  static String requested() {
    return requested;
  }

  static synchronized boolean link() {
    stringsUntilLinking = 0;
    if (isReadable || requested.equals("portable")) {
      return isReadable;
    }
    try {
      ResourceProbe.requireStack();
      Object[] getters = new Object[4];
      Native.stringGetters(getters);
      if (passesSelfTest((MethodHandle) getters[0], (MethodHandle) getters[1])) {
        boolean mayFuse = Runtime.version().feature() >= FIRST_JDK_TO_FUSE;
        getters[2] = !mayFuse ? NEVER : isFusingRequested() ? 0 : 1;
        getters[3] = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
        linked = getters;
        // Also does the linking that a first call needs, while the stack has room.
        isAscii("two words", false);
        isReadable = true;
      }
    } catch (VirtualMachineError shortage) {
      stringsUntilLinking = STRINGS_BEFORE_LINKING;
    } catch (Exception | LinkageError unknownLayout) {
      // JNI reports a missing field as a LinkageError. The portable route needs none of this.
    }
    return isReadable;
  }

  /** The string's array itself. It must not be changed or leave this package. */
  static byte[] value(String text) {
    return value(Getters.VALUE, text);
  }

  private static byte[] value(MethodHandle getter, String text) {
    try {
      return (byte[]) getter.invokeExact(text);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** 0 for Latin-1 storage, 1 for UTF-16 in native byte order. */
  static int coder(String text) {
    return coder(Getters.CODER, text);
  }

  private static int coder(MethodHandle getter, String text) {
    try {
      return (byte) getter.invokeExact(text);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return new IllegalStateException("A method handle threw", thrown);
  }

  /** The substring catches a JVM whose strings share an array at an offset. */
  static boolean passesSelfTest(MethodHandle value, MethodHandle coder) {
    String[] samples = {"", "a/b", "café", "Ωmega🌵", "prefix/name".substring(3, 9)};
    for (String sample : samples) {
      int width = coder(coder, sample);
      if (width != 0 && width != 1
          || !Arrays.equals(value(value, sample), storageOf(sample, width))) {
        return false;
      }
    }
    return true;
  }

  /** Null if the text does not fit that coder. */
  private static byte[] storageOf(String text, int coder) {
    ByteBuffer storage = ByteBuffer.allocate(text.length() << coder).order(ByteOrder.nativeOrder());
    for (char unit : text.toCharArray()) {
      if (coder == 1) {
        storage.putChar(unit);
      } else if (unit <= 0xFF) {
        storage.put((byte) unit);
      } else {
        return null;
      }
    }
    return storage.array();
  }
}
