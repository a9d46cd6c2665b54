package dev.nulpad;

import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Read-only access to a string's own storage: the compact route. It is off unless a self-test shows
 * that this JVM lays strings out as expected.
 */
final class StringStorage {
  private static final MethodHandle VALUE;
  private static final MethodHandle CODER;

  /** Whether the compact route is in use. */
  static final boolean READABLE;

  static {
    Object[] getters = new Object[2];
    boolean readable = false;
    try {
      if (Library.FAILURE == null && !Library.ROUTE.equals("portable")) {
        Native.stringGetters(getters);
        readable = passesSelfTest((MethodHandle) getters[0], (MethodHandle) getters[1]);
      }
    } catch (Exception | LinkageError | VirtualMachineError unknownLayout) {
      // JNI reports a missing field as a LinkageError. The portable route needs none of this.
    }
    VALUE = readable ? (MethodHandle) getters[0] : null;
    CODER = readable ? (MethodHandle) getters[1] : null;
    READABLE = readable;
  }

  private StringStorage() {}

  /** The string's array itself. It must not be changed or leave this package. */
  static byte[] value(String text) {
    return value(VALUE, text);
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
    return coder(CODER, text);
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
