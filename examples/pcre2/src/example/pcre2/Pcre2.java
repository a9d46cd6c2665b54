package example.pcre2;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;

/**
 * The functions and constants of {@code pcre2.h}, for UTF-8. Pointers are declared as {@code long},
 * so a scope's addresses pass as they are. That needs a 64-bit JVM.
 */
@SuppressWarnings("restricted")
final class Pcre2 {
  static final int UCP = 0x0002_0000;
  static final int UTF = 0x0008_0000;
  static final int NEVER_BACKSLASH_C = 0x0010_0000;
  static final int NO_UTF_CHECK = 0x4000_0000;
  static final int ERROR_NOMATCH = -1;

  private static final MemoryLayout INT = JAVA_INT;
  private static final MemoryLayout SIZE = JAVA_LONG;
  private static final MemoryLayout POINTER = JAVA_LONG;

  private static final SymbolLookup LIBRARY =
      SymbolLookup.libraryLookup(System.mapLibraryName("pcre2-8"), Arena.global());

  static final MethodHandle COMPILE =
      link(
          "compile", FunctionDescriptor.of(POINTER, POINTER, SIZE, INT, POINTER, POINTER, POINTER));
  static final MethodHandle CODE_FREE = link("code_free", FunctionDescriptor.ofVoid(POINTER));
  static final MethodHandle MATCH =
      link(
          "match", FunctionDescriptor.of(INT, POINTER, POINTER, SIZE, SIZE, INT, POINTER, POINTER));
  static final MethodHandle MATCH_DATA_CREATE =
      link("match_data_create", FunctionDescriptor.of(POINTER, INT, POINTER));
  static final MethodHandle MATCH_DATA_FREE =
      link("match_data_free", FunctionDescriptor.ofVoid(POINTER));
  static final MethodHandle GET_OVECTOR_POINTER =
      link("get_ovector_pointer", FunctionDescriptor.of(POINTER, POINTER));
  static final MethodHandle GET_ERROR_MESSAGE =
      link("get_error_message", FunctionDescriptor.of(INT, INT, POINTER, SIZE));

  private Pcre2() {}

  private static MethodHandle link(String name, FunctionDescriptor signature) {
    return Linker.nativeLinker()
        .downcallHandle(LIBRARY.find("pcre2_" + name + "_8").orElseThrow(), signature);
  }

  /** {@code invokeExact} declares {@code Throwable}, but a downcall throws nothing checked. */
  static RuntimeException unchecked(Throwable e) {
    if (e instanceof Error error) {
      throw error;
    }
    return (RuntimeException) e;
  }
}
