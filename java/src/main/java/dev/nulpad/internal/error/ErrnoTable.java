package dev.nulpad.internal.error;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EEXIST;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.EXDEV;
import static dev.nulpad.internal.error.SystemError.UNKNOWN;

import dev.nulpad.internal.text.Names;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.util.Arrays;

/**
 * This system's error numbers and messages, and the exception for each error. Exceptions are of
 * exactly java.nio's classes, so only the class and the reason tell later which error it was.
 */
public final class ErrnoTable {
  /** Every error number is below this. */
  public static final int SIZE = 160;

  private final SystemError[] errors;
  private final String[] reasons;

  /** Both are indexed by error number, and may have nulls. */
  public ErrnoTable(SystemError[] errors, String[] reasons) {
    this.errors = errors;
    this.reasons = reasons;
  }

  public SystemError error(int code) {
    return code > 0 && code < SIZE && errors[code] != null ? errors[code] : UNKNOWN;
  }

  /** -1 for {@code UNKNOWN}. */
  public int code(SystemError error) {
    return Arrays.asList(errors).indexOf(error);
  }

  public String reason(int code) {
    return code > 0 && code < SIZE && reasons[code] != null ? reasons[code] : "Error " + code;
  }

  /** An error with more to say than the system's message. */
  public FileSystemException explained(SystemError error, String file, String detail) {
    return new FileSystemException(Names.shorten(file), null, reason(code(error)) + ": " + detail);
  }

  public IOException exception(SystemError error, int errorContext, String path, String otherPath) {
    return exception(code(error), errorContext, path, otherPath);
  }

  /**
   * {@code errorContext} is an {@link ErrorContext}. An over-long path is shortened, unless it is
   * that of a tree's entry.
   */
  public IOException exception(int code, int errorContext, String path, String otherPath) {
    String file = errorContext == ErrorContext.TREE_ENTRY ? path : Names.shorten(path);
    String other = Names.shorten(otherPath);
    SystemError error = error(code);
    String reason = reason(code);
    boolean renames = errorContext == ErrorContext.RENAME;
    if (errorContext == ErrorContext.TRANSFER && (error == EEXIST || error == ENOTEMPTY)) {
      return exception(code, ErrorContext.TREE_ENTRY, otherPath, null);
    } else if (error == ENOENT) {
      return new NoSuchFileException(file, other, reason);
    } else if (error == EACCES) {
      return new AccessDeniedException(file, other, reason);
    } else if (error == EEXIST) {
      return new FileAlreadyExistsException(file, other, reason);
    } else if (error == ENOTEMPTY) {
      return new DirectoryNotEmptyException(renames ? other : file);
    } else if (error == ENOTDIR && errorContext == ErrorContext.DIRECTORY) {
      return new NotDirectoryException(file);
    } else if (error == EINVAL && errorContext == ErrorContext.LINK) {
      return new NotLinkException(file, other, reason);
    } else if (error == EXDEV && renames) {
      return new AtomicMoveNotSupportedException(file, other, reason);
    } else if (error == ELOOP && errorContext == ErrorContext.TREE_ENTRY) {
      return new FileSystemLoopException(file);
    }
    return new FileSystemException(file, other, reason);
  }

  public boolean is(IOException exception, SystemError... anyOf) {
    return Arrays.asList(anyOf).contains(errorOf(exception));
  }

  /** The error behind an exception. */
  public SystemError errorOf(IOException exception) {
    if (exception instanceof NoSuchFileException) {
      return ENOENT;
    } else if (exception instanceof AccessDeniedException) {
      return EACCES;
    } else if (exception instanceof FileAlreadyExistsException) {
      return EEXIST;
    } else if (exception instanceof DirectoryNotEmptyException) {
      return ENOTEMPTY;
    } else if (exception instanceof NotDirectoryException) {
      return ENOTDIR;
    } else if (exception instanceof FileSystemLoopException) {
      return ELOOP;
    } else if (exception instanceof FileSystemException failure && failure.getReason() != null) {
      String reason = failure.getReason();
      for (int code = 1; code < SIZE; code++) {
        if (reason.equals(reasons[code]) || reason.startsWith(reasons[code] + ":")) {
          return error(code);
        }
      }
    }
    return UNKNOWN;
  }
}
