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

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.base.ProgressMonitor;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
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
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;

/** This system's error numbers and messages, and the exception for each error. */
public class ErrnoTable {
  /** Every error number is below this. */
  public static final int SIZE = 160;

  private final SystemError[] errors;
  private final String[] reasons;

  /**
   * The error behind each exception whose class does not tell it. Users get exactly java.nio's
   * classes, with no cause, so the exception itself has no place for it.
   */
  private final Map<IOException, SystemFailure> origins =
      Collections.synchronizedMap(new WeakHashMap<>());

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

  public SystemFailure failure(int code) {
    return new SystemFailure(error(code), code, null);
  }

  /** An error with more to say than the system's message. */
  public FileSystemException explained(SystemError error, String file, String detail) {
    return plain(new SystemFailure(error, code(error), detail), Escapes.shorten(file), null);
  }

  private FileSystemException plain(SystemFailure origin, String file, String other) {
    String detail = origin.getMessage() == null ? "" : ": " + origin.getMessage();
    FileSystemException exception =
        new FileSystemException(file, other, reason(origin.code) + detail);
    origins.put(exception, origin);
    return exception;
  }

  /**
   * The exception for a failure of any kind, with the caller's own paths. What a progress callback
   * threw is thrown from here, unchanged.
   */
  public IOException forUser(IOException failure, int errorContext, String file, String other) {
    ProgressMonitor.rethrowIfFromCallback(failure);
    if (failure instanceof ClosedByInterruptException && errorContext != ErrorContext.FILE) {
      // The channel was one of our own, on the way through a copy or a tree.
      return ProgressMonitor.interrupted();
    } else if (failure instanceof ClosedChannelException
        || failure instanceof InterruptedIOException) {
      return failure;
    }
    SystemFailure origin = originOf(failure);
    SystemError error = errorOf(failure);
    if (origin != null && origin.getMessage() != null) {
      return explained(error, file, origin.getMessage());
    } else if (error != UNKNOWN || origin != null) {
      return exception(error == UNKNOWN ? origin.code : code(error), errorContext, file, other);
    }
    FileSystemException unknown = new FileSystemException(file, other, reasonOf(failure));
    unknown.initCause(failure);
    return unknown;
  }

  public IOException exception(SystemError error, int errorContext, String path, String otherPath) {
    return exception(code(error), errorContext, path, otherPath);
  }

  /**
   * {@code errorContext} is an {@link ErrorContext}. An over-long path is shortened, unless it is
   * that of a tree's entry.
   */
  public IOException exception(int code, int errorContext, String path, String otherPath) {
    String file = errorContext == ErrorContext.TREE_ENTRY ? path : Escapes.shorten(path);
    String other = Escapes.shorten(otherPath);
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
    return plain(failure(code), file, other);
  }

  public boolean is(IOException exception, SystemError... anyOf) {
    return Arrays.asList(anyOf).contains(errorOf(exception));
  }

  /** The error behind an exception. */
  public SystemError errorOf(IOException exception) {
    if (exception instanceof SystemFailure failure) {
      return failure.error;
    } else if (exception instanceof NoSuchFileException) {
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
    } else if (exception instanceof NotLinkException) {
      return EINVAL;
    } else if (exception instanceof AtomicMoveNotSupportedException) {
      return EXDEV;
    }
    SystemFailure origin = originOf(exception);
    return origin == null ? ofForeign(reasonOf(exception)) : origin.error;
  }

  private SystemFailure originOf(IOException exception) {
    return exception instanceof SystemFailure failure ? failure : origins.get(exception);
  }

  /** For an exception that the JDK or another process made, which has only its message to tell. */
  protected SystemError ofForeign(String reason) {
    return error(Arrays.asList(reasons).indexOf(reason.split(":", 2)[0]));
  }

  private static String reasonOf(IOException failure) {
    return String.valueOf(
        failure instanceof FileSystemException named ? named.getReason() : failure.getMessage());
  }
}
