package dev.nulpad.internal;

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
 * This system's error numbers with their names and messages, and the exception for each. Exceptions
 * are of exactly the standard classes, so the error travels as the reason.
 */
public final class ErrnoTable {
  /** Every error number is below this. */
  public static final int SIZE = 160;

  public static final String UNKNOWN = "UNKNOWN";

  private final String[] names;
  private final String[] reasons;

  /** Both are indexed by error number, and may have nulls. */
  public ErrnoTable(String[] names, String[] reasons) {
    this.names = names;
    this.reasons = reasons;
  }

  public String name(int code) {
    return code > 0 && code < SIZE && names[code] != null ? names[code] : UNKNOWN;
  }

  /** -1 for {@link #UNKNOWN}. */
  public int code(String name) {
    return name.equals(UNKNOWN) ? -1 : Arrays.asList(names).indexOf(name);
  }

  public String reason(int code) {
    return code > 0 && code < SIZE && reasons[code] != null ? reasons[code] : "Error " + code;
  }

  /** An error with more to say than the system's message. */
  public FileSystemException explained(String name, String file, String detail) {
    return new FileSystemException(Names.shorten(file), null, reason(code(name)) + ": " + detail);
  }

  /** {@code subject} is a {@link Subject}. A path that a tree gave is never shortened. */
  public IOException exception(int code, int subject, String path, String otherPath) {
    String file = subject == Subject.TREE_ENTRY ? path : Names.shorten(path);
    String other = Names.shorten(otherPath);
    String name = name(code);
    String reason = reason(code);
    boolean renames = subject == Subject.RENAME;
    if (subject == Subject.TRANSFER && (name.equals("EEXIST") || name.equals("ENOTEMPTY"))) {
      return exception(code, Subject.TREE_ENTRY, otherPath, null);
    } else if (name.equals("ENOENT")) {
      return new NoSuchFileException(file, other, reason);
    } else if (name.equals("EACCES")) {
      return new AccessDeniedException(file, other, reason);
    } else if (name.equals("EEXIST")) {
      return new FileAlreadyExistsException(file, other, reason);
    } else if (name.equals("ENOTEMPTY")) {
      return new DirectoryNotEmptyException(renames ? other : file);
    } else if (name.equals("ENOTDIR") && subject == Subject.DIRECTORY) {
      return new NotDirectoryException(file);
    } else if (name.equals("EINVAL") && subject == Subject.LINK) {
      return new NotLinkException(file, other, reason);
    } else if (name.equals("EXDEV") && renames) {
      return new AtomicMoveNotSupportedException(file, other, reason);
    } else if (name.equals("ELOOP") && subject == Subject.TREE_ENTRY) {
      return new FileSystemLoopException(file);
    }
    return new FileSystemException(file, other, reason);
  }

  /** The name of the error behind an exception. */
  public String nameOf(IOException exception) {
    if (exception instanceof NoSuchFileException) {
      return "ENOENT";
    } else if (exception instanceof AccessDeniedException) {
      return "EACCES";
    } else if (exception instanceof FileAlreadyExistsException) {
      return "EEXIST";
    } else if (exception instanceof DirectoryNotEmptyException) {
      return "ENOTEMPTY";
    } else if (exception instanceof NotDirectoryException) {
      return "ENOTDIR";
    } else if (exception instanceof FileSystemLoopException) {
      return "ELOOP";
    } else if (exception instanceof FileSystemException failure && failure.getReason() != null) {
      String reason = failure.getReason();
      for (int code = 1; code < SIZE; code++) {
        if (reason.equals(reasons[code]) || reason.startsWith(reasons[code] + ":")) {
          return name(code);
        }
      }
    }
    return UNKNOWN;
  }
}
