package dev.nulpad.internal.nio.sys;

import static dev.nulpad.internal.error.SystemError.EBUSY;
import static dev.nulpad.internal.error.SystemError.EEXIST;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.EMLINK;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EPERM;
import static dev.nulpad.internal.error.SystemError.EXDEV;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.RenameModes;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Deque;

/** Calls on names, with the system calls' own rules where java.nio has others. */
public final class Calls {
  private static final int STICKY = 01000;

  private Calls() {}

  public static Path readlink(Path link) throws IOException {
    try {
      return Files.readSymbolicLink(link);
    } catch (NotLinkException failure) {
      if (Host.IS_WINDOWS && Metadata.kind(link, false) == FileKinds.SYMLINK) {
        // A junction, whose target java.nio gives only by following it.
        return link.toRealPath();
      }
      throw failure;
    }
  }

  /** False if the name is taken. */
  public static boolean mkdir(Path path, int mode) throws IOException {
    try {
      Files.createDirectory(path, Metadata.initially(mode));
    } catch (IOException failure) {
      // Some systems report a read-only or forbidden parent before they look for the name.
      if (failure instanceof FileAlreadyExistsException || Files.exists(path, Host.NO_FOLLOW)) {
        return false;
      }
      throw failure;
    }
    if ((mode & STICKY) != 0 && Host.HAS_MODES) {
      Metadata.chmod(path, Metadata.of(path, false).mode() | STICKY);
    }
    return true;
  }

  /** Up to the deepest directory that exists or can be made, then down again. */
  public static void mkdirs(Path path, int mode) throws IOException {
    Deque<Path> missing = new ArrayDeque<>();
    for (Path next = path; ; next = next.getParent()) {
      try {
        ensure(next, missing.isEmpty() ? mode : mode | 0300);
        break;
      } catch (NoSuchFileException failure) {
        if (next.getParent() == null || Errors.refined(failure, next) != failure) {
          throw Errors.refined(failure, next);
        }
        missing.push(next);
      }
    }
    while (!missing.isEmpty()) {
      ensure(missing.pop(), missing.isEmpty() ? mode : mode | 0300);
    }
  }

  private static void ensure(Path path, int mode) throws IOException {
    try {
      if (mkdir(path, mode) || Metadata.kind(path, true) == FileKinds.DIRECTORY) {
        return;
      }
    } catch (IOException failure) {
      if (!Errors.leadsNowhere(failure) || !Files.isSymbolicLink(path)) {
        throw failure;
      }
    }
    throw Errors.of(EEXIST);
  }

  /**
   * Removes a directory, anything but a directory, or for {@link FileKinds#UNKNOWN} whatever it is.
   */
  public static void remove(Path path, int kind) throws IOException {
    if (kind == FileKinds.UNKNOWN) {
      ReadOnlyFiles.delete(path);
    } else if (path.getFileName() == null) {
      throw Errors.of(kind == FileKinds.DIRECTORY ? EBUSY : EISDIR);
    } else {
      try (OpenDirectory parent = OpenDirectory.anchor(Host.parentOf(path))) {
        parent.remove(path.getFileName(), kind == FileKinds.DIRECTORY);
      }
    }
  }

  /** {@code how} is one of {@link RenameModes}. */
  public static void rename(Path from, Path to, int how) throws IOException {
    switch (how) {
      case RenameModes.REPLACE -> rename(from, to);
      case RenameModes.ANY_KIND -> replace(from, to);
      case RenameModes.NO_REPLACE -> renameNoReplace(from, to);
      default -> throw Errors.unsupported("exchange two names atomically");
    }
  }

  public static void rename(Path from, Path to) throws IOException {
    Attributes old = Host.IS_WINDOWS ? Metadata.orNull(to, false) : null;
    if (old != null && !old.hasInodeOf(Metadata.of(from, false))) {
      // Windows would put a directory over a file, and nothing over a directory.
      boolean movesDirectory = Metadata.kind(from, false) == FileKinds.DIRECTORY;
      if (movesDirectory != (old.isDirectory())) {
        throw Errors.of(movesDirectory ? ENOTDIR : EISDIR);
      } else if (movesDirectory) {
        try (OpenDirectory taken = OpenDirectory.open(to)) {
          throw taken.list().isEmpty()
              ? Errors.unsupported("rename over a directory on Windows")
              : Errors.of(ENOTEMPTY);
        }
      }
    }
    try {
      Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    } catch (AccessDeniedException failure) {
      ReadOnlyFiles.retryWritable(
          to, failure, target -> Files.move(from, target, StandardCopyOption.ATOMIC_MOVE));
    }
  }

  /** Renames over a file or an empty directory, whichever kind is moved, as java.nio does. */
  public static void replace(Path from, Path to) throws IOException {
    try {
      rename(from, to);
    } catch (FileAlreadyExistsException notEmpty) {
      throw Errors.of(ENOTEMPTY);
    } catch (IOException failure) {
      boolean isOtherKind =
          Errors.is(failure, EISDIR, ENOTDIR) || Host.IS_WINDOWS && Errors.is(failure, ENOTSUP);
      Attributes old = isOtherKind ? Metadata.orNull(to, false) : null;
      if (old == null) {
        throw failure;
      }
      // Either path may go through what is replaced.
      replaceOtherKind(Host.withRealParent(from), Host.withRealParent(to), old);
    }
  }

  /** A file is removed only once the directory has its name. */
  private static void replaceOtherKind(Path from, Path to, Attributes old) throws IOException {
    if (old.isDirectory()) {
      remove(to, FileKinds.DIRECTORY);
      rename(from, to);
      return;
    }
    try (PinnedDirectory parent = PinnedDirectory.withRoom(Host.parentOf(to))) {
      Path aside = parent.path.resolve(PathStrings.temporary());
      rename(to, aside);
      try {
        rename(from, to);
      } catch (IOException failure) {
        rename(aside, to);
        throw failure;
      }
      ReadOnlyFiles.delete(aside);
    }
  }

  /** The new name is claimed by a call that fails if it is taken, so nothing is ever replaced. */
  public static void renameNoReplace(Path from, Path to) throws IOException {
    Attributes source = Metadata.exactly(from, false);
    if (Metadata.orNull(to, false) != null) {
      throw Errors.of(EEXIST);
    } else if (Host.IS_WINDOWS) {
      // Without ATOMIC_MOVE it replaces nothing, but would copy to another drive.
      if (source.device() != Metadata.of(Host.parentOf(to), true).device()) {
        throw Errors.of(EXDEV);
      }
      Files.move(from, to);
      return;
    }
    boolean isDirectory = source.isDirectory();
    // In a sticky directory, a link to another user's file could not be taken back.
    boolean claimsWithEmpty =
        isDirectory || (Metadata.of(Host.parentOf(to), true).mode() & STICKY) != 0;
    try {
      if (isDirectory) {
        Files.createDirectory(to, Metadata.initially(0));
      } else if (claimsWithEmpty) {
        Files.createFile(to, Metadata.initially(0));
      } else {
        link(to, from);
      }
    } catch (FileSystemException failure) {
      throw Errors.is(failure, EPERM, EMLINK)
          ? Errors.unsupported("rename this file without replacing")
          : failure;
    }
    try {
      if (claimsWithEmpty) {
        rename(from, to);
      } else {
        Files.delete(from);
      }
    } catch (IOException failure) {
      // If another process took the old name meanwhile, the new one may be the file's last.
      if (claimsWithEmpty || !Errors.isAbsence(failure)) {
        Files.delete(to);
        throw failure;
      }
    }
  }

  public static void symlink(Path link, Path target) throws IOException {
    Files.createSymbolicLink(link, target);
    // Wine reports success and makes nothing.
    if (Host.IS_WINDOWS && !Files.exists(link, Host.NO_FOLLOW)) {
      throw Errors.unsupported("make a symbolic link on this system");
    }
  }

  public static void link(Path link, Path existing) throws IOException {
    if (!Host.IS_LINUX && Metadata.kind(existing, false) != FileKinds.FILE) {
      throw Metadata.kind(existing, false) == FileKinds.DIRECTORY
          ? Errors.of(EPERM)
          : Errors.unsupported("link to a symbolic link itself on this system");
    }
    Files.createLink(link, existing);
  }
}
