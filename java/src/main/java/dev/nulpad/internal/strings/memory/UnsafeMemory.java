package dev.nulpad.internal.strings.memory;

import java.lang.reflect.Field;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import sun.misc.Unsafe;

/** Memory through {@code sun.misc.Unsafe}, which needs no flag and does not warn before JDK 24. */
final class UnsafeMemory extends OffHeap {
  private final Unsafe unsafe;
  private final long addressOffset;
  private final long capacityOffset;

  /** A duplicate of this owns no memory, so it can be pointed anywhere. */
  private final ByteBuffer empty = ByteBuffer.allocateDirect(0);

  private UnsafeMemory() throws ReflectiveOperationException {
    Field singleton = Unsafe.class.getDeclaredField("theUnsafe");
    singleton.setAccessible(true);
    unsafe = (Unsafe) singleton.get(null);
    addressOffset = unsafe.objectFieldOffset(Buffer.class.getDeclaredField("address"));
    capacityOffset = unsafe.objectFieldOffset(Buffer.class.getDeclaredField("capacity"));
  }

  static OffHeap link() throws ReflectiveOperationException {
    return new UnsafeMemory();
  }

  @Override
  long addressOf(ByteBuffer direct) {
    return unsafe.getLong(direct, addressOffset);
  }

  @Override
  Block allocate(int size) {
    long address = unsafe.allocateMemory(size);
    return new Block(view(address, size), address, new Free(unsafe, address));
  }

  private record Free(Unsafe unsafe, long address) implements Runnable {
    @Override
    public void run() {
      unsafe.freeMemory(address);
    }
  }

  @Override
  ByteBuffer view(long address, int size) {
    ByteBuffer view = empty.duplicate();
    unsafe.putLong(view, addressOffset, address);
    unsafe.putInt(view, capacityOffset, size);
    return view.clear();
  }
}
