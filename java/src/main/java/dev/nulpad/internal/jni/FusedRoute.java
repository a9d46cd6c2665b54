package dev.nulpad.internal.jni;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Array;

/**
 * Runs a kernel on a string's own array, in a critical FFM downcall. Unlike a JNI critical section,
 * that enters the JVM neither to pin the array nor to release it.
 *
 * <p>Linking takes as long as tens of thousands of file calls, so a thread of its own does it once
 * there have been that many, or at once for {@code nulpad.strings=fused}. FFM is reached by
 * reflection, so that one build serves every JDK.
 */
final class FusedRoute implements Runnable {
  static final int STRINGS_BEFORE_LINKING = 50_000;

  // Read without a lock. A stale value only leads to staging.
  private static int stringsSeen;
  private static boolean hasTried;
  private static boolean isLinked;

  /** Handed to {@link Downcall}, whose initialiser so has nothing that could fail. */
  private static MethodHandle linked;

  /** A constant, so that the compiler inlines the call and drops the segment. */
  private static final class Downcall {
    static final MethodHandle ENCODE = linked;
  }

  private FusedRoute() {}

  /** Counts strings that would take this route, and returns whether they can. */
  static boolean admits(int strings) {
    if (!isLinked && stringsSeen < STRINGS_BEFORE_LINKING) {
      count(strings);
    }
    return isLinked;
  }

  private static void count(int strings) {
    stringsSeen += strings;
    if (stringsSeen >= STRINGS_BEFORE_LINKING || !hasTried && StringStorage.isFusingRequested()) {
      try {
        hasTried = true;
        stringsSeen = STRINGS_BEFORE_LINKING;
        Thread linker = new Thread(null, new FusedRoute(), "nulpad-linker", 0, false);
        linker.setDaemon(true);
        linker.start();
      } catch (VirtualMachineError shortage) {
        stringsSeen = 0;
      }
    }
  }

  /**
   * Writes a text's finished record at an aligned address, and returns its encoded length. Negative
   * if it is refused or may not fit, which the staged route then deals with.
   */
  static int encode(String text, boolean latin1, long record, int room) {
    int form = Frame.operandBits(StringStorage.coder(text), latin1);
    try {
      return (int)
          Downcall.ENCODE.invokeExact(
              StringStorage.value(text), text.length(), record | form, room);
    } catch (Throwable e) {
      throw StringStorage.unchecked(e);
    }
  }

  @Override
  public void run() {
    link();
  }

  /** False if this JVM cannot take the route. */
  static synchronized boolean link() {
    try {
      if (!isLinked) {
        linked = downcall();
        // The first call links some more. With no room, it writes nothing.
        isLinked = encode("", false, Long.BYTES, 0) < 0;
      }
    } catch (VirtualMachineError shortage) {
      stringsSeen = 0;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unavailable) {
      // Staging gives the same results.
    }
    return isLinked;
  }

  private static MethodHandle downcall() throws ReflectiveOperationException {
    Class<?> linker = foreign("Linker");
    Class<?> segment = foreign("MemorySegment");
    Class<?> layout = foreign("MemoryLayout");
    Class<?> descriptor = foreign("FunctionDescriptor");
    Class<?> option = foreign("Linker$Option");
    Object integer = layout("JAVA_INT");
    Object arguments = arrayOf(layout, layout("ADDRESS"), integer, layout("JAVA_LONG"), integer);
    Object signature =
        descriptor.getMethod("of", layout, layout.arrayType()).invoke(null, integer, arguments);
    Object function = segment.getMethod("ofAddress", long.class).invoke(null, Native.fusedKernel());
    Object heapAccess = option.getMethod("critical", boolean.class).invoke(null, true);
    Object downcall =
        linker
            .getMethod("downcallHandle", segment, descriptor, option.arrayType())
            .invoke(
                linker.getMethod("nativeLinker").invoke(null),
                function,
                signature,
                arrayOf(option, heapAccess));
    // Until an arena has loaded its classes, the compiler does not drop a segment's session.
    Class<?> arena = foreign("Arena");
    arena.getMethod("close").invoke(arena.getMethod("ofConfined").invoke(null));
    MethodHandle ofArray =
        MethodHandles.publicLookup().unreflect(segment.getMethod("ofArray", byte[].class));
    return MethodHandles.filterArguments((MethodHandle) downcall, 0, ofArray);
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
