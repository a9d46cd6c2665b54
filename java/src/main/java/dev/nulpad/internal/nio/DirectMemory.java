package dev.nulpad.internal.nio;

import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.text.Block;
import dev.nulpad.internal.text.Records;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/**
 * The two things that scopes need and java.nio lacks: a buffer's address, and memory that can be
 * freed at once. FFM has both from JDK 22, and {@code sun.misc.Unsafe} before. Neither needs a flag
 * or prints a warning there. Both are reached by reflection, so that one build serves every JDK.
 */
abstract class DirectMemory {
  private static final int FIRST_JDK_WITH_FFM = 22;

  private static volatile DirectMemory instance;

  static DirectMemory get() {
    DirectMemory known = instance;
    if (known == null) {
      ResourceProbe.requireStack();
      try {
        known = Runtime.version().feature() >= FIRST_JDK_WITH_FFM ? new Ffm() : new SunUnsafe();
      } catch (ReflectiveOperationException | RuntimeException unavailable) {
        known = new Unavailable();
      }
      instance = known;
    }
    return known;
  }

  /** The address of a buffer whose position is 0, or 0 if this JVM does not reveal it. */
  abstract long addressOf(ByteBuffer direct);

  abstract Block allocate(int size);

  private static final class Ffm extends DirectMemory {
    private final Method ofBuffer;
    private final Method address;
    private final Method asByteBuffer;
    private final Method ofConfined;
    private final Method allocate;
    private final Method close;

    Ffm() throws ReflectiveOperationException {
      Class<?> segment = Class.forName("java.lang.foreign.MemorySegment");
      Class<?> arena = Class.forName("java.lang.foreign.Arena");
      ofBuffer = segment.getMethod("ofBuffer", Buffer.class);
      address = segment.getMethod("address");
      asByteBuffer = segment.getMethod("asByteBuffer");
      ofConfined = arena.getMethod("ofConfined");
      allocate = arena.getMethod("allocate", long.class, long.class);
      close = arena.getMethod("close");
    }

    @Override
    long addressOf(ByteBuffer direct) {
      return (Long) call(address, call(ofBuffer, null, direct));
    }

    @Override
    Block allocate(int size) {
      Object arena = call(ofConfined, null);
      Object segment = call(allocate, arena, (long) size, (long) Long.BYTES);
      ByteBuffer bytes = ((ByteBuffer) call(asByteBuffer, segment)).order(ByteOrder.nativeOrder());
      return new Block(bytes, (Long) call(address, segment), () -> call(close, arena));
    }
  }

  private static final class SunUnsafe extends DirectMemory {
    private final Object unsafe;
    private final Object addressOffset;
    private final Method getLong;
    private final Method invokeCleaner;

    /** Keeps the collector from freeing the blocks that are in use. */
    private final Set<ByteBuffer> inUse =
        Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));

    SunUnsafe() throws ReflectiveOperationException {
      // An OSGi bundle's own loader would not find the class.
      Class<?> type = Class.forName("sun.misc.Unsafe", true, ClassLoader.getPlatformClassLoader());
      Field singleton = type.getDeclaredField("theUnsafe");
      singleton.setAccessible(true);
      unsafe = singleton.get(null);
      Field address = Buffer.class.getDeclaredField("address");
      addressOffset = call(type.getMethod("objectFieldOffset", Field.class), unsafe, address);
      getLong = type.getMethod("getLong", Object.class, long.class);
      invokeCleaner = type.getMethod("invokeCleaner", ByteBuffer.class);
    }

    @Override
    long addressOf(ByteBuffer direct) {
      return (Long) call(getLong, unsafe, direct, addressOffset);
    }

    @Override
    Block allocate(int size) {
      ByteBuffer bytes = Records.allocate(size);
      Block block = new Block(bytes, addressOf(bytes), () -> free(bytes));
      inUse.add(bytes);
      return block;
    }

    private void free(ByteBuffer bytes) {
      inUse.remove(bytes);
      call(invokeCleaner, unsafe, bytes);
    }
  }

  /** Under a security manager, or in a run-time image without the module jdk.unsupported. */
  private static final class Unavailable extends DirectMemory {
    @Override
    long addressOf(ByteBuffer direct) {
      return 0;
    }

    @Override
    Block allocate(int size) {
      return new Block(Records.allocate(size), 0, null);
    }
  }

  private static Object call(Method method, Object target, Object... arguments) {
    // Any call may be the one at which reflection initialises more of the JDK's classes.
    ResourceProbe.requireStack();
    try {
      return method.invoke(target, arguments);
    } catch (IllegalAccessException | InvocationTargetException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw new IllegalStateException(method + " failed", e);
    }
  }
}
