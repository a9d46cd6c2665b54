package dev.nulpad.internal.strings.memory;

import java.lang.reflect.Method;
import java.nio.Buffer;
import java.nio.ByteBuffer;

/** Memory through FFM. Only {@link #view} needs native access, and warns without it. */
final class FfmMemory extends OffHeap {
  private final Class<?> segment = Class.forName("java.lang.foreign.MemorySegment");
  private final Class<?> arena = Class.forName("java.lang.foreign.Arena");
  private final Method ofBuffer = segment.getMethod("ofBuffer", Buffer.class);
  private final Method address = segment.getMethod("address");
  private final Method ofAddress = segment.getMethod("ofAddress", long.class);
  private final Method reinterpret = segment.getMethod("reinterpret", long.class);
  private final Method asByteBuffer = segment.getMethod("asByteBuffer");
  private final Method ofConfined = arena.getMethod("ofConfined");
  private final Method allocate = arena.getMethod("allocate", long.class, long.class);
  private final Method close = arena.getMethod("close");

  private FfmMemory() throws ReflectiveOperationException {}

  static OffHeap link() throws ReflectiveOperationException {
    return new FfmMemory();
  }

  @Override
  long addressOf(ByteBuffer direct) {
    return (Long) call(address, call(ofBuffer, null, direct));
  }

  @Override
  Block allocate(int size) {
    Object owner = call(ofConfined, null);
    Object memory = call(allocate, owner, (long) size, (long) Long.BYTES);
    ByteBuffer bytes = (ByteBuffer) call(asByteBuffer, memory);
    return new Block(bytes, (Long) call(address, memory), () -> call(close, owner));
  }

  @Override
  ByteBuffer view(long start, int size) {
    try {
      Object memory = call(reinterpret, call(ofAddress, null, start), (long) size);
      return (ByteBuffer) call(asByteBuffer, memory);
    } catch (IllegalCallerException denied) {
      return null;
    }
  }
}
