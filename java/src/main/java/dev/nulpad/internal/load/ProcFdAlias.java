package dev.nulpad.internal.load;

import dev.nulpad.internal.base.ProcFiles;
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
      long mark = 1 + (System.nanoTime() & 0x3FFFFFFF);
      open.position(mark);
      Path alias = ProcFiles.descriptorAt(mark);
      if (alias != null && Files.isDirectory(alias)) {
        return new ProcFdAlias(open, alias.resolve("."));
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
