package dev.nulpad.internal.nio.write;

import static dev.nulpad.internal.error.SystemError.EEXIST;
import static dev.nulpad.internal.error.SystemError.ENOSYS;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.IoAction;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PinnedDirectory;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.CopyFlags;
import java.io.IOException;
import java.nio.file.Path;

/** Copies one entry under the rules of {@code Files.copy}, but replaces only by a rename. */
public final class SingleCopy {
  private SingleCopy() {}

  /** Of a directory it makes an empty one. */
  public static void copyEntry(Path from, Path to, EntryCopier copier, IoAction checkCancelled)
      throws IOException {
    Attributes original = Metadata.exactly(from, !copier.has(CopyFlags.NO_FOLLOW));
    if (original.isDirectory()) {
      copyEmptyDirectory(from, original, to, copier);
      return;
    }
    try (StagingDirectory staging = new StagingDirectory(Host.parentOf(to))) {
      Path temporary = staging.next();
      copier.leaf(from, original, temporary, checkCancelled);
      putInPlace(temporary, to, copier);
    }
  }

  /**
   * A directory must be writable to move to another parent, so this one is made beside its name.
   */
  private static void copyEmptyDirectory(
      Path from, Attributes original, Path to, EntryCopier copier) throws IOException {
    try (PinnedDirectory parent =
        PinnedDirectory.withRoom(Host.parentOf(Host.withRealParent(to)))) {
      Path temporary = parent.path.resolve(PathStrings.temporary());
      try {
        if (copier.has(CopyFlags.ATTRIBUTES)) {
          // The JDK would silently leave out what it cannot read.
          OpenDirectory.open(from).close();
          copier.directoryWithAttributes(from, original, temporary);
          Metadata.setTimes(temporary, original.modified(), original.accessed(), true);
          int mode = EntryCopier.safeMode(from, original, temporary, Metadata.of(temporary, false));
          Metadata.tolerating(() -> Metadata.chmod(temporary, mode));
        } else if (!Calls.mkdir(temporary, original.mode() & 01777)) {
          throw Errors.of(EEXIST);
        }
        putInPlace(temporary, parent.path.resolve(to.getFileName()), copier);
      } catch (IOException failure) {
        StagingDirectory.discard(temporary);
        throw failure;
      }
    }
  }

  public static void putInPlace(Path temporary, Path to, EntryCopier copier) throws IOException {
    if (copier.has(CopyFlags.REPLACE)) {
      Calls.replace(temporary, to);
      return;
    }
    try {
      Calls.renameNoReplace(temporary, to);
    } catch (IOException failure) {
      if (!Errors.is(failure, ENOTSUP, ENOSYS)) {
        throw failure;
      }
      // The job found the name free. Files.copy also checks first and then writes.
      Calls.rename(temporary, to);
    }
  }
}
