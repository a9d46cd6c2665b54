package dev.nulpad.internal.jni;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Native memory for one call, which gives it back itself. Buffers on it must not outlive that. */
final class Scratch implements AutoCloseable {
  private long[] blocks = new long[4];
  private int count;

  /** Not zeroed, in native byte order, and aligned to 8. */
  ByteBuffer allocate(int size) {
    if (count == blocks.length) {
      blocks = Arrays.copyOf(blocks, 2 * count);
    }
    Object[] out = new Object[1];
    long address = Failures.checkMemory(Native.allocate(size, out));
    blocks[count++] = address;
    return ((ByteBuffer) out[0]).order(ByteOrder.nativeOrder());
  }

  static long addressOf(ByteBuffer direct) {
    long address = Native.address(direct);
    if (address == 0 || address % Long.BYTES != 0) {
      throw new UnsupportedOperationException("This JVM has no aligned direct buffers for JNI");
    }
    return address;
  }

  @Override
  public void close() {
    while (count > 0) {
      Native.free(blocks[--count]);
    }
  }
}
