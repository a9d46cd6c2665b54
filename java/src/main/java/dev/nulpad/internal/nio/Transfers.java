package dev.nulpad.internal.nio;

import static dev.nulpad.internal.SystemError.EEXIST;
import static dev.nulpad.internal.SystemError.ENOSYS;
import static dev.nulpad.internal.SystemError.ENOTSUP;

import dev.nulpad.internal.Attributes;
import dev.nulpad.internal.CopyFlags;
import dev.nulpad.internal.Names;
import java.io.IOException;
import java.nio.file.Path;

/** Copies one entry under the rules of {@code Files.copy}, but replaces only by a rename. */
final class Transfers {
  private Transfers() {}

  /** Of a directory it makes an empty one. */
  static void copyEntry(Path from, Path to, Duplicate duplicate, Crew.Control control)
      throws IOException {
    Attributes original = Metadata.exactly(from, !duplicate.has(CopyFlags.NO_FOLLOW));
    if (original.isDirectory()) {
      copyEmptyDirectory(from, original, to, duplicate);
      return;
    }
    try (Staging staging = new Staging(Host.parentOf(to))) {
      Path temporary = staging.next();
      duplicate.leaf(from, original, temporary, control::ask);
      putInPlace(temporary, to, duplicate);
    }
  }

  /**
   * A directory must be writable to move to another parent, so this one is made beside its name.
   */
  private static void copyEmptyDirectory(
      Path from, Attributes original, Path to, Duplicate duplicate) throws IOException {
    try (PinnedDirectory parent =
        PinnedDirectory.withRoom(Host.parentOf(Host.withRealParent(to)))) {
      Path temporary = parent.path.resolve(Names.temporary());
      try {
        if (duplicate.has(CopyFlags.ATTRIBUTES)) {
          // The JDK would silently leave out what it cannot read.
          Dir.open(from).close();
          duplicate.directoryWithAttributes(from, original, temporary);
          Metadata.setTimes(temporary, original.modified(), original.accessed(), true);
          int mode = Duplicate.safeMode(from, original, temporary, Metadata.of(temporary, false));
          Metadata.tolerating(() -> Metadata.chmod(temporary, mode));
        } else if (!Calls.mkdir(temporary, original.mode() & 01777)) {
          throw Errors.of(EEXIST);
        }
        putInPlace(temporary, parent.path.resolve(to.getFileName()), duplicate);
      } catch (IOException failure) {
        Staging.discard(temporary);
        throw failure;
      }
    }
  }

  static void putInPlace(Path temporary, Path to, Duplicate duplicate) throws IOException {
    if (duplicate.has(CopyFlags.REPLACE)) {
      Calls.replace(temporary, to);
      return;
    }
    try {
      Calls.renameNoReplace(temporary, to);
    } catch (IOException failure) {
      if (!Errors.is(failure, ENOTSUP, ENOSYS)) {
        throw failure;
      }
      // The name was free a moment ago, which is all that Files.copy knows too.
      Calls.rename(temporary, to);
    }
  }
}
