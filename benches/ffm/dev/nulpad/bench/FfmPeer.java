package dev.nulpad.bench;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.nulpad.StringScope;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * A downcall is critical only where its name says so, because most functions may block. The reused
 * segments suit one thread only, so they pay nothing for sharing.
 */
@SuppressWarnings("restricted")
public final class FfmPeer implements Ffm {
  private static final int STAT_BYTES = 256;
  private static final int SIZE_OFFSET = 48;
  private static final int ENOENT = 2;

  private static final Linker LINKER = Linker.nativeLinker();
  private static final MemorySegment FUNCTION =
      SymbolLookup.libraryLookup(Path.of(System.getProperty("bench.baselines")), Arena.global())
          .find("consume")
          .orElseThrow();
  private static final MethodHandle CONSUME =
      LINKER.downcallHandle(FUNCTION, FunctionDescriptor.of(JAVA_LONG, ADDRESS));
  private static final MethodHandle CRITICAL_AT =
      LINKER.downcallHandle(
          FUNCTION, FunctionDescriptor.of(JAVA_LONG, JAVA_LONG), Linker.Option.critical(false));
  private static final MethodHandle CRITICAL_ON_HEAP =
      LINKER.downcallHandle(
          FUNCTION, FunctionDescriptor.of(JAVA_LONG, ADDRESS), Linker.Option.critical(true));
  private static final MethodHandle STAT =
      LINKER.downcallHandle(
          LINKER.defaultLookup().find("stat").orElseThrow(),
          FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS),
          Linker.Option.captureCallState("errno"));

  private static final MemorySegment EVERYTHING = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);
  private static final MemorySegment PATH = Arena.global().allocate(16384, 64);
  private static final MemorySegment RESULT = Arena.global().allocate(STAT_BYTES, 8);
  private static final MemorySegment ERRNO =
      Arena.global().allocate(Linker.Option.captureStateLayout());

  public FfmPeer() {}

  @Override
  public long criticalInScope(String text) throws Throwable {
    try (StringScope strings = StringScope.text()) {
      return (long) CRITICAL_AT.invokeExact(strings.counted(text));
    }
  }

  @Override
  public long criticalOnHeap(String text) throws Throwable {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    return (long) CRITICAL_ON_HEAP.invokeExact(MemorySegment.ofArray(bytes));
  }

  @Override
  public String getString(long address) {
    return EVERYTHING.getString(address);
  }

  @Override
  public long convertConfined(String path) throws Throwable {
    try (Arena arena = Arena.ofConfined()) {
      return (long) CONSUME.invokeExact(arena.allocateFrom(path));
    }
  }

  @Override
  public long convertReused(String path) throws Throwable {
    return (long) CONSUME.invokeExact(checked(path));
  }

  @Override
  public long statConfined(String path) throws Throwable {
    try (Arena arena = Arena.ofConfined()) {
      return stat(
          arena.allocate(Linker.Option.captureStateLayout()),
          arena.allocateFrom(path),
          arena.allocate(STAT_BYTES, 8));
    }
  }

  @Override
  public long statReused(String path) throws Throwable {
    return stat(ERRNO, checked(path), RESULT);
  }

  private static MemorySegment checked(String path) {
    if (path.indexOf(0) >= 0) {
      throw new IllegalArgumentException("NUL");
    }
    PATH.setString(0, path);
    return PATH;
  }

  private static long stat(MemorySegment errno, MemorySegment path, MemorySegment result)
      throws Throwable {
    if ((int) STAT.invokeExact(errno, path, result) == 0) {
      return result.get(JAVA_LONG, SIZE_OFFSET);
    } else if (errno.get(JAVA_INT, 0) == ENOENT) {
      return -1;
    }
    throw new java.io.IOException("errno " + errno.get(JAVA_INT, 0));
  }

  @Override
  public long walk(String root) throws Throwable {
    return FfmWalk.sizes(root);
  }
}
