package dev.nulpad.internal.load;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** An open directory, and its path through Linux's {@code /proc/self/fd}. */
record ProcFdAlias(FileChannel directory, Path path) {
  /** Null if there is no such path, as without /proc. */
  static ProcFdAlias of(Path directory) throws IOException {
    FileChannel open = FileChannel.open(directory.resolve("."));
    try {
      // Java hides a descriptor's number, so seek to a unique position and look for that in /proc.
      long mark = 1 + (System.nanoTime() & 0x3FFFFFFF);
      open.position(mark);
      String[] numbers = new File("/proc/self/fd").list();
      for (String number : numbers == null ? new String[0] : numbers) {
        Path alias = Path.of("/proc/self/fd", number, ".");
        if (Platform.readProc("/proc/self/fdinfo/" + number).startsWith("pos:\t" + mark + "\n")
            && Files.isDirectory(alias)) {
          return new ProcFdAlias(open, alias);
        }
      }
    } catch (IOException unseekable) {
      // The caller reports why the directory was not trusted.
    }
    open.close();
    return null;
  }

  void close() {
    try {
      directory.close();
    } catch (IOException harmless) {
      // Nothing was written through it.
    }
  }
}
