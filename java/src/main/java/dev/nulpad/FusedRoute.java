package dev.nulpad;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Array;

/**
 * Runs the kernels on a string's own array, through a critical FFM downcall that only converts.
 *
 * <p>It is off unless asked for: linking the downcall takes longer than loading the whole library,
 * and it allocates until its caller is compiled. FFM is reached by reflection, so that one build on
 * JDK 17 serves every JDK.
 */
final class FusedRoute {
  private static final MethodHandle KERNEL = link();

  static final boolean ACTIVE = KERNEL != null;

  private FusedRoute() {}

  /** Writes the finished record of a text that fits a slot. False if the text is refused. */
  static boolean encode(String text, Encoding encoding, long slot) {
    int form = StringStorage.coder(text) | (encoding == Encoding.LATIN_1 ? 2 : 0);
    try {
      return (boolean) KERNEL.invokeExact(StringStorage.value(text), text.length(), form, slot);
    } catch (Throwable e) {
      throw StringStorage.unchecked(e);
    }
  }

  /** Null if the route is not asked for, or this JVM cannot take it. */
  private static MethodHandle link() {
    if (!Library.ROUTE.equals("fused")
        || !StringStorage.READABLE
        || Runtime.version().feature() < 22) {
      return null;
    }
    try {
      Class<?> linker = foreign("Linker");
      Class<?> segment = foreign("MemorySegment");
      Class<?> layout = foreign("MemoryLayout");
      Class<?> descriptor = foreign("FunctionDescriptor");
      Class<?> option = foreign("Linker$Option");
      Object arguments =
          arrayOf(
              layout,
              layout("ADDRESS"),
              layout("JAVA_INT"),
              layout("JAVA_INT"),
              layout("JAVA_LONG"));
      Object signature =
          descriptor
              .getMethod("of", layout, layout.arrayType())
              .invoke(null, layout("JAVA_BOOLEAN"), arguments);
      Object function =
          segment.getMethod("ofAddress", long.class).invoke(null, Native.fusedKernel());
      Object heapAccess = option.getMethod("critical", boolean.class).invoke(null, true);
      Object downcall =
          linker
              .getMethod("downcallHandle", segment, descriptor, option.arrayType())
              .invoke(
                  linker.getMethod("nativeLinker").invoke(null),
                  function,
                  signature,
                  arrayOf(option, heapAccess));
      MethodHandle ofArray =
          MethodHandles.publicLookup().unreflect(segment.getMethod("ofArray", byte[].class));
      return MethodHandles.filterArguments((MethodHandle) downcall, 0, ofArray);
    } catch (ReflectiveOperationException
        | RuntimeException
        | LinkageError
        | VirtualMachineError unavailable) {
      return null;
    }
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
