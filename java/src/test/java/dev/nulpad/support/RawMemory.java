package dev.nulpad.support;

import static dev.nulpad.support.Support.IS_WINDOWS;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads and writes by address, as native code does: in C, or on Windows through FFM. */
public final class RawMemory {
  static {
    if (!IS_WINDOWS) {
      System.load(System.getProperty("test.probe"));
    }
  }

  private RawMemory() {}

  private static native void copyIn(long address, byte[] bytes);

  /** Calls back into Java, and only then reads the ASCII C string. Not on Windows. */
  public static native String readAfter(long address, Runnable callback);

  /** Maps whole pages between two that cannot be read. Not on Windows. */
  public static native long betweenGuardPages(int size);

  public static byte[] read(long address, int length) {
    if (!IS_WINDOWS) {
      return Probe.peek(address, length);
    }
    byte[] bytes = new byte[length];
    view(address, length).get(bytes);
    return bytes;
  }

  public static void write(long address, byte[] bytes) {
    if (IS_WINDOWS) {
      view(address, bytes.length).put(bytes);
    } else {
      copyIn(address, bytes);
    }
  }

  /** A record's contents, by the length before them. */
  public static byte[] contents(long address) {
    return read(address, numbers(address - Integer.BYTES, Integer.BYTES).getInt());
  }

  public static long pointer(long array, int index) {
    return numbers(array + (long) index * Long.BYTES, Long.BYTES).getLong();
  }

  private static ByteBuffer numbers(long address, int length) {
    return ByteBuffer.wrap(read(address, length)).order(ByteOrder.nativeOrder());
  }

  private static ByteBuffer view(long address, long length) {
    try {
      Class<?> type = Class.forName("java.lang.foreign.MemorySegment");
      Object empty = type.getMethod("ofAddress", long.class).invoke(null, address);
      Object sized = type.getMethod("reinterpret", long.class).invoke(empty, length);
      return (ByteBuffer) type.getMethod("asByteBuffer").invoke(sized);
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }
}
