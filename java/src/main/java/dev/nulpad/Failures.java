package dev.nulpad;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.util.Objects;

/**
 * Turns a native method's negative status into an exception. The numbers are those of {@code
 * status.rs}. Exceptions are of exactly the standard classes, so the errno travels as the reason.
 */
final class Failures {
  // These two are the same on every Unix, which keeps a missing file off the table.
  private static final long NO_SUCH_FILE = -2;
  private static final long NOT_A_DIRECTORY = -20;

  private static final long OUT_OF_MEMORY = -4096;
  private static final long CANCELLED = -4097;
  private static final long ROOT_DIRECTORY = -4098;
  private static final long REFUSED = 1L << 32;
  private static final long IN_SECOND_OPERAND = 1L << 24;
  private static final String[] CAUSES = {
    "NUL character", "Character outside Latin-1", "Lone surrogate"
  };

  static final int SHOWN_OF_OVERLONG_TEXT = 100;

  /** What a call expected, where that selects a more exact exception. */
  enum Subject {
    FILE,
    DIRECTORY,
    LINK,
    RENAME,
    TREE_ENTRY
  }

  private Failures() {}

  static boolean isAbsence(long status) {
    return status == NO_SUCH_FILE || status == NOT_A_DIRECTORY;
  }

  /** Returns a status that is not negative, and throws for any other. */
  static long check(long status, Subject subject, String file, String other) throws IOException {
    if (status < 0) {
      throw of(status, subject, file, other);
    }
    return status;
  }

  /** For calls that can fail only for lack of memory. */
  static long checkMemory(long status) {
    if (status == OUT_OF_MEMORY) {
      throw new OutOfMemoryError("nulpad could not allocate native memory");
    }
    return status;
  }

  /** Throws the unchecked failures, and returns the checked ones. */
  static IOException of(long status, Subject subject, String file, String other) {
    checkMemory(status);
    if (isRefusal(status)) {
      throw refusal(status, (-status & IN_SECOND_OPERAND) == 0 ? file : other, 0).asInvalidPath();
    } else if (status == CANCELLED) {
      return interrupted();
    } else if (status == ROOT_DIRECTORY) {
      return invalid(file, "refusing to delete the root directory");
    } else if (subject == Subject.TREE_ENTRY) {
      return ofErrno((int) -status, subject, file, null);
    }
    return ofErrno((int) -status, subject, shorten(file), shorten(other));
  }

  static InterruptedIOException interrupted() {
    return new InterruptedIOException("The calling thread was interrupted");
  }

  static IOException invalid(String file, String detail) {
    String reason = ErrnoTable.get().reason(Errno.EINVAL.code());
    return new FileSystemException(file, null, reason + ": " + detail);
  }

  private static IOException ofErrno(int code, Subject subject, String file, String other) {
    Errno errno = ErrnoTable.get().errno(code);
    String reason = ErrnoTable.get().reason(code);
    boolean renames = subject == Subject.RENAME;
    if (errno == Errno.ENOENT) {
      return new NoSuchFileException(file, other, reason);
    } else if (errno == Errno.EACCES) {
      return new AccessDeniedException(file, other, reason);
    } else if (errno == Errno.EEXIST) {
      return new FileAlreadyExistsException(file, other, reason);
    } else if (errno == Errno.ENOTEMPTY) {
      return new DirectoryNotEmptyException(renames ? other : file);
    } else if (errno == Errno.ENOTDIR && subject == Subject.DIRECTORY) {
      return new NotDirectoryException(file);
    } else if (errno == Errno.EINVAL && subject == Subject.LINK) {
      return new NotLinkException(file, other, reason);
    } else if (errno == Errno.EXDEV && renames) {
      return new AtomicMoveNotSupportedException(file, other, reason);
    } else if (errno == Errno.ELOOP && subject == Subject.TREE_ENTRY) {
      return new FileSystemLoopException(file);
    }
    return new FileSystemException(file, other, reason);
  }

  static Errno errnoOf(IOException exception) {
    Objects.requireNonNull(exception, "exception");
    if (exception instanceof NoSuchFileException) {
      return Errno.ENOENT;
    } else if (exception instanceof AccessDeniedException) {
      return Errno.EACCES;
    } else if (exception instanceof FileAlreadyExistsException) {
      return Errno.EEXIST;
    } else if (exception instanceof DirectoryNotEmptyException) {
      return Errno.ENOTEMPTY;
    } else if (exception instanceof NotDirectoryException) {
      return Errno.ENOTDIR;
    } else if (exception instanceof FileSystemLoopException) {
      return Errno.ELOOP;
    } else if (exception instanceof FileSystemException failure && failure.getReason() != null) {
      return ErrnoTable.get().withReason(failure.getReason());
    }
    return Errno.UNKNOWN;
  }

  static boolean isRefusal(long status) {
    return -status >= REFUSED;
  }

  /** The refusal of a piece of {@code text} that started at {@code pieceStart}. */
  static Refusal refusal(long status, String text, int pieceStart) {
    String cause = CAUSES[(int) (-status >> 16 & 0xFF)];
    return new Refusal(text, cause, pieceStart + (int) (-status & 0xFFFF));
  }

  /** Keeps a message's size from growing with text that is longer than any path. */
  static String shorten(String text) {
    if (text == null || text.length() <= Frame.MAX_UNITS) {
      return text;
    }
    return text.substring(0, SHOWN_OF_OVERLONG_TEXT) + "... (" + text.length() + " characters)";
  }
}
