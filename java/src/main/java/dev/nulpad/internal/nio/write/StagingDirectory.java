package dev.nulpad.internal.nio.write;

import static dev.nulpad.internal.error.SystemError.EEXIST;

import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.PinnedDirectory;
import dev.nulpad.internal.nio.sys.ReadOnlyFiles;
import dev.nulpad.internal.paths.PathStrings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A private directory in which files are made before a rename puts them in their place, which hides
 * them until they are right. It hands on its parent's group and default ACL, so what is made in it
 * inherits what it would in the parent.
 */
public final class StagingDirectory implements Closeable {
  private final PinnedDirectory parent;
  private final Path path;
  private int count;

  public StagingDirectory(Path directory) throws IOException {
    // The path may go through a link that the staged file will replace.
    parent = PinnedDirectory.withRoom(Host.withRealParent(directory.resolve(".")));
    try {
      path = parent.path.resolve(makeIn(parent.path));
    } catch (IOException failure) {
      parent.close();
      throw failure;
    }
  }

  /** Makes such a directory, and returns its name. */
  public static Path makeIn(Path parent) throws IOException {
    Path name = Path.of(PathStrings.temporary());
    mkdirUnlocked(parent.resolve(name), Modes.OWNER_ONLY);
    return name;
  }

  /** Makes a directory that its owner can fill, whatever the umask. */
  public static void mkdirUnlocked(Path path, int mode) throws IOException {
    if (!Calls.mkdir(path, mode)) {
      throw Errors.of(EEXIST);
    }
    try {
      int made = Host.HAS_MODES ? Metadata.of(path, false).mode() : 0700;
      if ((made & 0700) != 0700) {
        Metadata.tolerating(() -> Metadata.chmod(path, made | 0700));
      }
    } catch (IOException failure) {
      ReadOnlyFiles.delete(path);
      throw failure;
    }
  }

  public Path next() {
    return path.resolve(Integer.toString(++count));
  }

  /** Removes what a failure has left at a path that was staged, if anything. */
  public static void discard(Path staged) throws IOException {
    try {
      ReadOnlyFiles.delete(staged);
    } catch (IOException failure) {
      if (!Errors.isAbsence(failure)) {
        throw failure;
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (parent) {
      for (; count > 0; count--) {
        discard(path.resolve(Integer.toString(count)));
      }
      ReadOnlyFiles.delete(path);
    }
  }
}
