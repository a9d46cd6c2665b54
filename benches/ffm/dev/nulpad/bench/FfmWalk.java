package dev.nulpad.bench;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * A walk by descriptor on Linux. Names go from the listing to the next call with no String made.
 */
@SuppressWarnings("restricted")
final class FfmWalk {
  private static final int AT_FDCWD = -100;
  private static final int AT_SYMLINK_NOFOLLOW = 0x100;
  private static final int DT_DIR = 4;
  private static final int LISTING_BYTES = 32 * 1024;
  private static final int MOST_LEVELS = 32;

  // Offsets in dirent64 and in stat.
  private static final int LENGTH = 16;
  private static final int TYPE = 18;
  private static final int NAME = 19;
  private static final int SIZE = 48;

  private static final MethodHandle OPEN =
      link(
          "openat",
          FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_INT),
          Linker.Option.firstVariadicArg(3));
  private static final MethodHandle LIST =
      link("getdents64", FunctionDescriptor.of(JAVA_LONG, JAVA_INT, JAVA_LONG, JAVA_LONG));
  private static final MethodHandle STAT =
      link("fstatat", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));
  private static final MethodHandle CLOSE =
      link("close", FunctionDescriptor.of(JAVA_INT, JAVA_INT));

  private static final MemorySegment LISTINGS =
      Arena.global().allocate(MOST_LEVELS * LISTING_BYTES, 8);
  private static final MemorySegment RESULT = Arena.global().allocate(256, 8);

  private FfmWalk() {}

  private static MethodHandle link(String name, FunctionDescriptor type, Linker.Option... options) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().find(name).orElseThrow(), type, options);
  }

  static long sizes(String root) throws Throwable {
    try (Arena arena = Arena.ofConfined()) {
      return sizes(AT_FDCWD, arena.allocateFrom(root).address(), 0);
    }
  }

  private static long sizes(int parent, long path, long start) throws Throwable {
    int directory = require((int) OPEN.invokeExact(parent, path, 0));
    long bytes = 0;
    for (long filled;
        (filled =
                (long)
                    LIST.invokeExact(directory, LISTINGS.address() + start, (long) LISTING_BYTES))
            > 0; ) {
      for (long at = start; at < start + filled; at += LISTINGS.get(JAVA_SHORT, at + LENGTH)) {
        int dots =
            LISTINGS.get(JAVA_BYTE, at + NAME) != '.'
                ? 0
                : LISTINGS.get(JAVA_BYTE, at + NAME + 1) == '.' ? 2 : 1;
        if (LISTINGS.get(JAVA_BYTE, at + NAME + dots) != 0) {
          long name = LISTINGS.address() + at + NAME;
          require((int) STAT.invokeExact(directory, name, RESULT.address(), AT_SYMLINK_NOFOLLOW));
          bytes += RESULT.get(JAVA_LONG, SIZE);
          if (LISTINGS.get(JAVA_BYTE, at + TYPE) == DT_DIR) {
            bytes += sizes(directory, name, start + LISTING_BYTES);
          }
        }
      }
    }
    require((int) CLOSE.invokeExact(directory));
    return bytes;
  }

  private static int require(int status) throws IOException {
    if (status < 0) {
      throw new IOException("A system call failed");
    }
    return status;
  }
}
