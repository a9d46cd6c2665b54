package dev.nulpad;

import dev.nulpad.Failures.Subject;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Objects;

/** Opening files, and reading them whole or as a stream. */
final class Contents {
  private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 8;

  private Contents() {}

  static NativeChannel open(PathCalls calls, String path, int flags) throws IOException {
    Descriptor descriptor = new Descriptor(path);
    NativeChannel channel = new NativeChannel(descriptor, flags);
    calls.openInto(
        descriptor,
        Subject.FILE,
        path,
        (dir, name) -> {
          long status = descriptor.adopt(Native.open(dir, name, flags));
          // As in java.nio, the name goes at once, and the contents when the file is closed.
          return status >= 0 && (flags & OpenFlags.DELETE_ON_CLOSE) != 0
              ? Native.unlink(dir, name)
              : status;
        });
    return channel;
  }

  /** Uses a bare descriptor, because it never leaves this method. */
  static byte[] readAll(PathCalls calls, Object path) throws IOException {
    long[] file = {-1};
    try {
      calls.call(
          Subject.FILE, path, (dir, name) -> file[0] = Native.open(dir, name, OpenFlags.READ));
      return readAll(calls, path, (int) file[0]);
    } finally {
      if (file[0] >= 0) {
        Native.close((int) file[0]);
      }
    }
  }

  private static byte[] readAll(PathCalls calls, Object path, int file) throws IOException {
    byte[] bytes;
    try (Frame frame = FramePool.acquire()) {
      calls.check(Native.fstat(file, frame.attributesAddress()), Subject.FILE, path);
      bytes = new byte[arraySize(frame.attributes().size())];
    }
    // The size is only a hint: files in /proc report 0, and any file may change meanwhile.
    byte[] overflow = new byte[256];
    for (int length = 0; ; ) {
      boolean isFull = length == bytes.length;
      long status =
          isFull
              ? Native.read(file, overflow, 0, overflow.length)
              : Native.read(file, bytes, length, bytes.length - length);
      int count = (int) calls.check(status, Subject.FILE, path);
      if (count == 0) {
        return isFull ? bytes : Arrays.copyOf(bytes, length);
      } else if (isFull) {
        long doubled = Math.min(2L * length + 8192, LARGEST_ARRAY);
        bytes = Arrays.copyOf(bytes, arraySize(Math.max(doubled, (long) length + count)));
        System.arraycopy(overflow, 0, bytes, length, count);
      }
      length += count;
    }
  }

  private static int arraySize(long size) {
    if (size > LARGEST_ARRAY) {
      throw new OutOfMemoryError("The file is too large for an array: " + size + " bytes");
    }
    return (int) Math.max(size, 0);
  }

  /** The JDK's adapter would seek, which fails on a pipe. */
  static InputStream inputStream(NativeChannel channel) {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return channel.read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] bytes, int start, int length) throws IOException {
        return channel.read(bytes, Objects.checkFromIndexSize(start, length, bytes.length), length);
      }

      @Override
      public void close() throws IOException {
        channel.close();
      }
    };
  }
}
