package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A private directory in which files are made before a rename puts them in their place. That hides
 * them until they are right, and a rename is the one call that java.nio can aim by descriptor.
 */
final class Staging implements Closeable {
  final Dir dir;
  private final AtomicLong names = new AtomicLong();

  Staging(Path parent) throws IOException {
    Path path;
    do {
      path = parent.resolve(freshName());
    } while (!Calls.mkdir(path, 0700));
    try {
      // The umask may have taken more.
      if (Host.HAS_MODES && (Metadata.mode(Metadata.of(path, false)) & 0700) != 0700) {
        Metadata.chmod(path, 0700);
      }
      dir = Dir.open(path);
    } catch (IOException failure) {
      Files.delete(path);
      throw failure;
    }
  }

  static String freshName() {
    return ".nulpad-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()) + ".tmp";
  }

  Path next() {
    return dir.path.resolve(Long.toString(names.incrementAndGet()));
  }

  /** Lets {@code make} make an entry here, and puts it in the place of {@code name}. */
  void place(Dir target, Path name, Resolver.Effect make) throws IOException {
    Path path = next();
    make.run(path);
    target.replace(dir, path.getFileName(), name);
  }

  /** Removes what a failure has left, and the directory. */
  @Override
  public void close() throws IOException {
    try (dir) {
      for (Path name : dir.list()) {
        dir.remove(name, dir.kind(name, false) == Kinds.DIRECTORY);
      }
    }
    Files.delete(dir.path);
  }
}
