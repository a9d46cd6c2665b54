package java.lang.foreign;

import java.nio.Buffer;
import java.nio.ByteBuffer;

/** What we call of JDK 22's interface. See gradle/java.gradle. */
public interface MemorySegment {
  static MemorySegment ofAddress(long address) {
    throw new UnsupportedOperationException();
  }

  static MemorySegment ofBuffer(Buffer buffer) {
    throw new UnsupportedOperationException();
  }

  long address();

  MemorySegment reinterpret(long size);

  ByteBuffer asByteBuffer();
}
