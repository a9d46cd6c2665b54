package dev.nulpad.internal.strings.memory;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.Buffer;
import java.nio.ByteBuffer;

/** Memory through {@code sun.misc.Unsafe}, which needs no flag and does not warn before JDK 24. */
final class UnsafeMemory extends OffHeap {
  // An OSGi bundle's own loader would not find the class.
  private final Class<?> type =
      Class.forName("sun.misc.Unsafe", true, ClassLoader.getPlatformClassLoader());
  private final Method getLong = type.getMethod("getLong", Object.class, long.class);
  private final Method putLong = type.getMethod("putLong", Object.class, long.class, long.class);
  private final Method putInt = type.getMethod("putInt", Object.class, long.class, int.class);
  private final Method allocateMemory = type.getMethod("allocateMemory", long.class);
  private final Method freeMemory = type.getMethod("freeMemory", long.class);
  private final Object unsafe;
  private final Object addressOffset;
  private final Object capacityOffset;

  /** A duplicate of this owns no memory, so it can be pointed anywhere. */
  private final ByteBuffer empty = ByteBuffer.allocateDirect(0);

  private UnsafeMemory() throws ReflectiveOperationException {
    Field singleton = type.getDeclaredField("theUnsafe");
    singleton.setAccessible(true);
    unsafe = singleton.get(null);
    Method offset = type.getMethod("objectFieldOffset", Field.class);
    addressOffset = call(offset, unsafe, Buffer.class.getDeclaredField("address"));
    capacityOffset = call(offset, unsafe, Buffer.class.getDeclaredField("capacity"));
  }

  static OffHeap link() throws ReflectiveOperationException {
    return new UnsafeMemory();
  }

  @Override
  long addressOf(ByteBuffer direct) {
    return (Long) call(getLong, unsafe, direct, addressOffset);
  }

  @Override
  Block allocate(int size) {
    long address = (Long) call(allocateMemory, unsafe, (long) size);
    return new Block(view(address, size), address, () -> call(freeMemory, unsafe, address));
  }

  @Override
  ByteBuffer view(long address, int size) {
    ByteBuffer view = empty.duplicate();
    call(putLong, unsafe, view, addressOffset, address);
    call(putInt, unsafe, view, capacityOffset, size);
    return view.clear();
  }
}
