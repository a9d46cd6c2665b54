package dev.nulpad.internal.nio.tree;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EBUSY;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.base.ProcFiles;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** Keeps tree work inside one mount, and opens directories that their owner has locked. */
final class MountGuard {
  private final Path root;
  private final long device;

  /** Paths below {@link #root}, or null if the system does not say. */
  private volatile Set<Path> mountPoints;

  /** For work in {@code dir} and below it. */
  MountGuard(OpenDirectory dir) throws IOException {
    root = dir.path;
    device = dir.identity().device();
    mountPoints = readMountPoints();
  }

  private Set<Path> readMountPoints() {
    String table = ProcFiles.read(MountTable.FILE);
    Set<Path> found = new HashSet<>();
    try {
      if (table.isEmpty()) {
        return null;
      }
      Path realRoot = Host.real(root);
      for (String point :
          new MountTable(table).pointsBelow(Host.NAMES.text(realRoot, NameCodec.LATIN_1))) {
        found.add(root.resolve(realRoot.relativize(Host.NAMES.path(point, NameCodec.LATIN_1))));
      }
      return found;
    } catch (IOException | Refusal | SecurityException unknown) {
      // As when the real path is longer than a call may be.
      return null;
    }
  }

  /** {@code EBUSY}, as from {@code rmdir}, for a mount point. */
  void refuseMountPoint(Path path, Attributes attributes) throws IOException {
    boolean isElsewhere = attributes.device() != device;
    if (isElsewhere && mountPoints != null) {
      // A subvolume, or a mount that is newer than the list.
      mountPoints = readMountPoints();
    }
    if (mountPoints == null ? isElsewhere : mountPoints.contains(path)) {
      throw Errors.of(EBUSY);
    }
  }

  /** Opens an entry that is not a link, nor a mount point unless {@code guard} is null. */
  static OpenDirectory open(MountGuard guard, OpenDirectory parent, Path name) throws IOException {
    OpenDirectory child;
    try {
      child = parent.child(name, false);
    } catch (AccessDeniedException locked) {
      Attributes attributes = parent.attributes(name, false);
      if (guard != null) {
        guard.refuseMountPoint(parent.path.resolve(name), attributes);
      }
      unlock(parent, name, attributes);
      child = parent.child(name, false);
    }
    try (OpenDirectory open = child) {
      if (guard != null) {
        Attributes identity = open.identity();
        guard.refuseMountPoint(open.path, identity);
        // The list names mounts by path, so it says nothing about a directory that has moved.
        if (identity.device() != guard.device && !open.isAtPath()) {
          throw Errors.of(EBUSY);
        }
      }
      return open.hold();
    }
  }

  /** java.nio can do this only by path, so the path is checked just before. */
  private static void unlock(OpenDirectory parent, Path name, Attributes attributes)
      throws IOException {
    if (!attributes.isDirectory() || !parent.isAtPath()) {
      throw Errors.of(attributes.isDirectory() ? EACCES : ENOTDIR);
    }
    try {
      Metadata.chmod(parent.path.resolve(name), attributes.mode() | 0700);
    } catch (IOException failure) {
      // Someone else's directory cannot be unlocked. The cause to report is that it is locked.
      throw Errors.isRefusal(failure) ? Errors.of(EACCES) : failure;
    }
  }
}
