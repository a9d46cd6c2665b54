package dev.nulpad.internal.strings.memory;

import dev.nulpad.internal.load.Library;
import java.nio.ByteBuffer;

/** Memory through the native library: see {@code memory.rs}. */
final class LibraryMemory extends OffHeap {
  private LibraryMemory() {}

  static OffHeap bind() {
    Library.bind(LibraryMemory.class, Library.MEMORY);
    return new LibraryMemory();
  }

  @Override
  long addressOf(ByteBuffer direct) {
    long address = address(direct);
    if (address == 0 || address % Long.BYTES != 0) {
      throw new UnsupportedOperationException("This JVM has no aligned direct buffers for JNI");
    }
    return address;
  }

  @Override
  Block allocate(int size) {
    long address = malloc(size);
    if (address == 0) {
      throw new OutOfMemoryError("nulpad could not allocate native memory");
    }
    Block block = null;
    try {
      block = new Block(view(address, size), address, new Free(address));
      return block;
    } finally {
      if (block == null) {
        free(address);
      }
    }
  }

  /** Not a lambda, whose first use needs more stack than may be left. */
  private record Free(long address) implements Runnable {
    @Override
    public void run() {
      free(address);
    }
  }

  @Override
  ByteBuffer view(long address, int size) {
    Object[] out = new Object[1];
    view(address, size, out);
    return (ByteBuffer) out[0];
  }

  private static native long address(ByteBuffer direct);

  private static native long view(long address, int size, Object[] out);

  private static native long malloc(int size);

  private static native long free(long address);
}
