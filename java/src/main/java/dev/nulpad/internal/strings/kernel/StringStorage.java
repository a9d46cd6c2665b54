package dev.nulpad.internal.strings.kernel;

import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Reads a string's own array, and makes a string of an array. Neither is done unless a self-test
 * shows that this JVM lays strings out as expected.
 */
final class StringStorage {
  /** Prepared for {@link Handles}, so that its initialiser cannot fail. */
  private static Object[] linked;

  /** Constants, so that the compiler turns each call into a field read or an allocation. */
  private static final class Handles {
    static final MethodHandle VALUE = (MethodHandle) linked[0];
    static final MethodHandle CODER = (MethodHandle) linked[1];
    static final MethodHandle ADOPT = (MethodHandle) linked[2];
  }

  private StringStorage() {}

  /** False if the other methods must not be used. Also does the linking that first calls need. */
  static boolean link() {
    try {
      Object[] handles = new Object[3];
      Kernels.stringHandles(handles);
      linked = handles;
      return passesSelfTest(Handles.VALUE, Handles.CODER, Handles.ADOPT);
    } catch (RuntimeException | LinkageError unknownLayout) {
      // JNI reports a missing member as a LinkageError.
      return false;
    }
  }

  /** Whether text is stored as narrowly as it can be, which is what the decoder gives. */
  static boolean isCompact() {
    return coder("\u00E9") == 0;
  }

  /** The string's array itself. It must not be changed or leave this package. */
  static byte[] value(String text) {
    return value(Handles.VALUE, text);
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
    return coder(Handles.CODER, text);
  }

  private static int coder(MethodHandle getter, String text) {
    try {
      return (byte) getter.invokeExact(text);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** A string whose storage is this array, which nobody else has. */
  static String adopt(byte[] storage, byte coder) {
    return adopt(Handles.ADOPT, storage, coder);
  }

  private static String adopt(MethodHandle constructor, byte[] storage, byte coder) {
    try {
      return (String) constructor.invokeExact(storage, coder);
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
  static boolean passesSelfTest(MethodHandle value, MethodHandle coder, MethodHandle constructor) {
    String[] samples = {"", "a/b", "café", "Ωmega🌵", "prefix/name".substring(3, 9)};
    for (String sample : samples) {
      int width = coder(coder, sample);
      byte[] storage = width == 0 || width == 1 ? storageOf(sample, width) : null;
      if (storage == null
          || !Arrays.equals(value(value, sample), storage)
          || !sample.equals(adopt(constructor, storage, (byte) width))) {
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
