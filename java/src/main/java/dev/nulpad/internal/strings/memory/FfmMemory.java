package dev.nulpad.internal.strings.memory;

import dev.nulpad.internal.base.ResourceProbe;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** Memory through FFM. Only {@link #view} needs native access, and warns without it. */
final class FfmMemory extends OffHeap {
  private FfmMemory() {}

  /** Also initialises the JDK's classes, while the stack is known to have room. */
  static OffHeap link() {
    FfmMemory memory = new FfmMemory();
    memory.addressOf(ByteBuffer.allocateDirect(0));
    return memory;
  }

  @Override
  long addressOf(ByteBuffer direct) {
    return MemorySegment.ofBuffer(direct).address();
  }

  @Override
  Block allocate(int size) {
    ResourceProbe.requireStack();
    Arena owner = Arena.ofConfined();
    MemorySegment memory = owner.allocate(size, Long.BYTES);
    return new Block(memory.asByteBuffer(), memory.address(), new Free(owner));
  }

  private record Free(Arena owner) implements Runnable {
    @Override
    public void run() {
      // An arena that overflows the stack while it closes cannot be closed again.
      ResourceProbe.requireStack();
      owner.close();
    }
  }

  @Override
  ByteBuffer view(long address, int size) {
    ResourceProbe.requireStack();
    try {
      return MemorySegment.ofAddress(address).reinterpret(size).asByteBuffer();
    } catch (IllegalCallerException denied) {
      return null;
    }
  }
}
