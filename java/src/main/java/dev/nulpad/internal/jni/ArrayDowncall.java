package dev.nulpad.internal.jni;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;

/**
 * Links a critical FFM downcall that takes a byte array. FFM is reached by reflection, so that one
 * build serves every JDK.
 *
 * <p>Each call wraps the array in a {@code MemorySegment}, which the optimising compiler removes.
 */
final class ArrayDowncall {
  private ArrayDowncall() {}

  /**
   * A handle for the C function {@code int function(const char *array, int, int, long, long, int)}.
   * Throws if this JVM has no FFM.
   */
  static MethodHandle link(long function) throws ReflectiveOperationException {
    Class<?> segment = foreign("MemorySegment");
    Class<?> linker = foreign("Linker");
    Class<?> option = foreign("Linker$Option");
    Object address = segment.getMethod("ofAddress", long.class).invoke(null, function);
    Object heapAccess = option.getMethod("critical", boolean.class).invoke(null, true);
    Object downcall =
        linker
            .getMethod("downcallHandle", segment, foreign("FunctionDescriptor"), option.arrayType())
            .invoke(
                linker.getMethod("nativeLinker").invoke(null),
                address,
                signature(),
                arrayOf(option, heapAccess));
    loadSegmentClasses();
    MethodHandle wrap =
        MethodHandles.publicLookup()
            .findStatic(segment, "ofArray", MethodType.methodType(segment, byte[].class));
    return MethodHandles.filterArguments((MethodHandle) downcall, 0, wrap);
  }

  /**
   * The compiler removes a segment only if it inlines its constructors, which it refuses while a
   * class in their signatures is not loaded. Using an arena loads the one that is missing.
   */
  private static void loadSegmentClasses() throws ReflectiveOperationException {
    Class<?> arena = foreign("Arena");
    arena.getMethod("close").invoke(arena.getMethod("ofConfined").invoke(null));
  }

  private static Object signature() throws ReflectiveOperationException {
    Class<?> layout = foreign("MemoryLayout");
    Object int32 = layout("JAVA_INT");
    Object int64 = layout("JAVA_LONG");
    Object arguments = arrayOf(layout, layout("ADDRESS"), int32, int32, int64, int64, int32);
    return foreign("FunctionDescriptor")
        .getMethod("of", layout, layout.arrayType())
        .invoke(null, int32, arguments);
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
