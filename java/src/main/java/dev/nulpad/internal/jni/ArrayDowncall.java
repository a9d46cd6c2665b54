package dev.nulpad.internal.jni;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.Array;

/**
 * A critical FFM downcall to {@code int function(const char *array, int, long, int)}, which
 * allocates nothing.
 *
 * <p>FFM's own handle needs a new segment for each array. Only the optimising compiler removes
 * that, and only if it happens to inline enough. So this is the handle inside it, which takes the
 * array itself. FFM is reached by reflection, so that one build serves every JDK.
 *
 * @param handle takes the function, the array, {@code arrayStart} and the other arguments
 * @param function the function's address
 * @param arrayStart where a byte array's elements start in it
 */
record ArrayDowncall(MethodHandle handle, long function, long arrayStart) {
  /** Throws if this JVM has no FFM, or builds its downcalls in another way. */
  static ArrayDowncall link(long function) throws ReflectiveOperationException {
    Object segment =
        foreign("MemorySegment").getMethod("ofArray", byte[].class).invoke(null, new byte[1]);
    Object[] inner = new Object[1];
    long arrayStart = Native.innerDowncall(downcall(), segment, inner);
    if (arrayStart < 0) {
      throw new NoSuchMethodException("The downcall has no handle inside it");
    }
    return new ArrayDowncall((MethodHandle) inner[0], function, arrayStart);
  }

  private static Object downcall() throws ReflectiveOperationException {
    Class<?> linker = foreign("Linker");
    Class<?> layout = foreign("MemoryLayout");
    Class<?> descriptor = foreign("FunctionDescriptor");
    Class<?> option = foreign("Linker$Option");
    Object integer = layout("JAVA_INT");
    Object arguments = arrayOf(layout, layout("ADDRESS"), integer, layout("JAVA_LONG"), integer);
    Object signature =
        descriptor.getMethod("of", layout, layout.arrayType()).invoke(null, integer, arguments);
    Object heapAccess = option.getMethod("critical", boolean.class).invoke(null, true);
    return linker
        .getMethod("downcallHandle", descriptor, option.arrayType())
        .invoke(
            linker.getMethod("nativeLinker").invoke(null), signature, arrayOf(option, heapAccess));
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
