package dev.nulpad.internal.jni;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.stream.FileInput;
import java.io.IOException;
import java.util.function.Supplier;

/** A file that is read to its end. It has a bare descriptor, because it never leaves one call. */
final class WholeFile implements AutoCloseable {
  private long descriptor = -1;

  long open(int dir, long path) {
    descriptor = Native.open(dir, path, OpenFlags.READ);
    return descriptor;
  }

  byte[] read(Supplier<String> path) throws IOException {
    int file = (int) descriptor;
    return FileInput.readAll(
        (bytes, start, length) -> (int) check(Native.read(file, bytes, start, length), path),
        check(Native.size(file), path),
        Long.MAX_VALUE);
  }

  private static long check(long status, Supplier<String> path) throws IOException {
    return status >= 0 ? status : Failures.check(status, ErrorContext.FILE, path.get(), null);
  }

  @Override
  public void close() {
    if (descriptor >= 0) {
      Native.close((int) descriptor);
    }
  }
}
