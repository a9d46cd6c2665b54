package dev.nulpad.internal.strings.kernel;

import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.ref.Reference;
import java.lang.reflect.Array;

/**
 * The kernels as critical FFM downcalls. Unlike a JNI critical section, such a call enters the JVM
 * neither to pin an array nor to release it. FFM is reached by reflection, so that one build serves
 * every JDK.
 */
final class Downcalls {
  /** Prepared for {@link Handles}, so that its initialiser cannot fail. */
  private static MethodHandle[] linked;

  private static final class Handles {
    static final MethodHandle ENCODE = linked[0];
    static final MethodHandle DECODE = linked[1];
  }

  private Downcalls() {}

  /** See {@code encode.rs}. The optimising compiler removes the segment around the array. */
  static int encode(byte[] storage, int start, int count, int mode, long record, int done) {
    try {
      return (int) Handles.ENCODE.invokeExact(storage, start, count, mode, record, done);
    } catch (Throwable e) {
      throw StringStorage.unchecked(e);
    }
  }

  /** See {@code decode.rs}. */
  static int decode(long from, int limit, int mode, long to) {
    try {
      return (int) Handles.DECODE.invokeExact(from, limit, mode, to);
    } catch (Throwable e) {
      throw StringStorage.unchecked(e);
    }
  }

  /** False if this JVM cannot make the calls. */
  static boolean link() {
    try {
      Class<?> segment = foreign("MemorySegment");
      Object int32 = layout("JAVA_INT");
      Object int64 = layout("JAVA_LONG");
      Object array = layout("ADDRESS");
      MethodHandle encode =
          downcall(Kernels.encodeFunction(), array, int32, int32, int32, int64, int32);
      MethodHandle decode = downcall(Kernels.decodeFunction(), int64, int32, int32, int64);
      MethodHandle wrap =
          MethodHandles.publicLookup()
              .findStatic(segment, "ofArray", MethodType.methodType(segment, byte[].class));
      loadSegmentClasses();
      linked = new MethodHandle[] {MethodHandles.filterArguments(encode, 0, wrap), decode};
      return passesSelfTest();
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unavailable) {
      return false;
    }
  }

  /** Also does the linking that first calls need. */
  private static boolean passesSelfTest() {
    Block block = Block.collected(1024);
    long contents = block.address + Records.PREFIX;
    boolean passes =
        encode(new byte[] {'a', 'b', (byte) 0xE9}, 1, 2, Modes.UTF_8, block.address, 0) == 3
            && decode(contents, 4, Modes.UTF_8, block.address + 512) == 2 << Modes.SIZE_SHIFT
            && block.bytes.get(513) == (byte) 0xE9;
    Reference.reachabilityFence(block);
    return passes;
  }

  /** A handle for a C function that returns an {@code int}. */
  private static MethodHandle downcall(long function, Object... arguments)
      throws ReflectiveOperationException {
    Class<?> segment = foreign("MemorySegment");
    Class<?> layout = foreign("MemoryLayout");
    Class<?> descriptor = foreign("FunctionDescriptor");
    Class<?> linker = foreign("Linker");
    Class<?> option = foreign("Linker$Option");
    return (MethodHandle)
        linker
            .getMethod("downcallHandle", segment, descriptor, option.arrayType())
            .invoke(
                linker.getMethod("nativeLinker").invoke(null),
                segment.getMethod("ofAddress", long.class).invoke(null, function),
                descriptor
                    .getMethod("of", layout, layout.arrayType())
                    .invoke(null, layout("JAVA_INT"), arrayOf(layout, arguments)),
                arrayOf(option, option.getMethod("critical", boolean.class).invoke(null, true)));
  }

  /**
   * The compiler removes a segment only if it inlines its constructors, which it refuses while a
   * class in their signatures is not loaded. Using an arena loads the one that is missing.
   */
  private static void loadSegmentClasses() throws ReflectiveOperationException {
    Class<?> arena = foreign("Arena");
    arena.getMethod("close").invoke(arena.getMethod("ofConfined").invoke(null));
  }

  private static Class<?> foreign(String name) throws ClassNotFoundException {
    return Class.forName("java.lang.foreign." + name);
  }

  private static Object layout(String name) throws ReflectiveOperationException {
    return foreign("ValueLayout").getField(name).get(null);
  }

  private static Object arrayOf(Class<?> type, Object... elements) {
    Object array = Array.newInstance(type, elements.length);
    System.arraycopy(elements, 0, array, 0, elements.length);
    return array;
  }
}
