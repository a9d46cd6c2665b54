package dev.nulpad.internal.nio.sys;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOSYS;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EPERM;
import static dev.nulpad.internal.error.SystemError.UNKNOWN;

import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.error.SystemFailure;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the error number behind java.nio's exceptions, which carry only a class and a message. */
public final class Errors {
  /**
   * A name, its numbers on Linux and on macOS, and its messages: first glibc's, then how those of
   * musl, macOS and Windows start. Windows has Linux's numbers.
   */
  private static final String KNOWN =
      """
      EPERM 1 1 Operation not permitted|A required privilege
      ENOENT 2 2 No such file or directory
      ESRCH 3 3 No such process
      EINTR 4 4 Interrupted system call
      EIO 5 5 Input/output error|I/O error
      ENXIO 6 6 No such device or address|Device not configured
      E2BIG 7 7 Argument list too long
      ENOEXEC 8 8 Exec format error
      EBADF 9 9 Bad file descriptor
      ECHILD 10 10 No child processes
      EAGAIN 11 35 Resource temporarily unavailable
      ENOMEM 12 12 Cannot allocate memory|Out of memory
      EACCES 13 13 Permission denied|Access is denied|Access denied
      EFAULT 14 14 Bad address
      ENOTBLK 15 15 Block device required
      EBUSY 16 16 Device or resource busy|Resource busy|The process cannot access the file|Sharing violation
      EEXIST 17 17 File exists
      EXDEV 18 18 Invalid cross-device link|Cross-device link|The system cannot move the file
      ENODEV 19 19 No such device|Operation not supported by device
      ENOTDIR 20 20 Not a directory|The directory name is invalid
      EISDIR 21 21 Is a directory
      EINVAL 22 22 Invalid argument|The filename, directory name, or volume label|The parameter is incorrect
      ENFILE 23 23 Too many open files in system
      EMFILE 24 24 Too many open files|No file descriptors available
      ENOTTY 25 25 Inappropriate ioctl for device|Not a tty
      ETXTBSY 26 26 Text file busy
      EFBIG 27 27 File too large
      ENOSPC 28 28 No space left on device|There is not enough space
      ESPIPE 29 29 Illegal seek|Invalid seek
      EROFS 30 30 Read-only file system|The media is write protected
      EMLINK 31 31 Too many links
      EPIPE 32 32 Broken pipe
      EDOM 33 33 Numerical argument out of domain|Domain error
      ERANGE 34 34 Numerical result out of range|Result not representable|Result too large
      EDEADLK 35 11 Resource deadlock avoided|Resource deadlock would occur
      ENAMETOOLONG 36 63 File name too long|Filename too long|The filename or extension is too long
      ENOLCK 37 77 No locks available
      ENOSYS 38 78 Function not implemented
      ENOTEMPTY 39 66 Directory not empty|The directory is not empty
      ELOOP 40 62 Too many levels of symbolic links|Symbolic link loop|File is symbolic link|The name of the file cannot be resolved
      ENODATA 61 96 No data available|No message available|Attribute not found
      ENOLINK 67 97 Link has been severed
      EPROTO 71 100 Protocol error
      EBADMSG 74 94 Bad message
      EOVERFLOW 75 84 Value too large for defined data type|Value too large
      EILSEQ 84 92 Invalid or incomplete multibyte or wide character|Illegal byte sequence
      ENOTSUP 95 45 Operation not supported|Not supported|The request is not supported
      ENETDOWN 100 50 Network is down
      ENETUNREACH 101 51 Network is unreachable|Network unreachable
      ECONNABORTED 103 53 Software caused connection abort|Connection aborted
      ECONNRESET 104 54 Connection reset by peer
      ENOBUFS 105 55 No buffer space available
      ENOTCONN 107 57 Transport endpoint is not connected|Socket not connected|Socket is not connected
      ETIMEDOUT 110 60 Connection timed out|Operation timed out
      ECONNREFUSED 111 61 Connection refused
      EHOSTDOWN 112 64 Host is down
      EHOSTUNREACH 113 65 No route to host|Host is unreachable
      ESTALE 116 70 Stale file handle|Stale NFS file handle
      EDQUOT 122 69 Disk quota exceeded|Quota exceeded|Disc quota exceeded
      ECANCELED 125 89 Operation canceled
      """;

  private static final Map<String, SystemError> BY_MESSAGE = new ConcurrentHashMap<>();

  public static final ErrnoTable TABLE = parse();

  private static volatile boolean hasLearntLanguage;

  private Errors() {}

  private static ErrnoTable parse() {
    SystemError[] errors = new SystemError[ErrnoTable.SIZE];
    String[] reasons = new String[ErrnoTable.SIZE];
    for (String line : KNOWN.split("\n")) {
      String[] fields = line.split(" ", 4);
      String[] messages = fields[3].split("\\|");
      int code = Integer.parseInt(fields[Host.IS_MAC ? 2 : 1]);
      errors[code] = SystemError.valueOf(fields[0]);
      reasons[code] = messages[0];
      for (String message : messages) {
        BY_MESSAGE.put(message, errors[code]);
      }
    }
    return new ErrnoTable(errors, reasons) {
      @Override
      protected SystemError ofForeign(String reason) {
        if (withMessage(reason) == UNKNOWN && !hasLearntLanguage && !Host.IS_WINDOWS) {
          learnLanguage();
        }
        return withMessage(reason);
      }
    };
  }

  public static IOException of(SystemError error) {
    return new SystemFailure(error);
  }

  public static IOException of(SystemError error, String detail) {
    return new SystemFailure(error, detail);
  }

  public static IOException unsupported(String what) {
    return of(ENOTSUP, "java.nio cannot " + what);
  }

  public static boolean is(IOException failure, SystemError... anyOf) {
    return Arrays.asList(anyOf).contains(errorOf(failure));
  }

  public static boolean isAbsence(IOException failure) {
    return is(failure, ENOENT, ENOTDIR);
  }

  /** Whether a link leads to no file, or a listed directory has become something else. */
  public static boolean leadsNowhere(IOException failure) {
    return is(failure, ENOENT, ENOTDIR, ELOOP, ENAMETOOLONG);
  }

  /** Whether the caller may not, or the file system cannot. */
  public static boolean isRefusal(IOException failure) {
    return is(failure, EPERM, EACCES, EINVAL, ENOTSUP, ENOSYS);
  }

  public static SystemError errorOf(IOException failure) {
    return TABLE.errorOf(failure);
  }

  /** The JDK puts words of its own on either side of some messages. */
  private static SystemError withMessage(String reason) {
    SystemError exact = BY_MESSAGE.get(reason);
    if (exact != null) {
      return exact;
    }
    String longest = "";
    for (String message : BY_MESSAGE.keySet()) {
      if (message.length() > longest.length()
          && (reason.startsWith(message) || reason.endsWith(": " + message))) {
        longest = message;
      }
    }
    if (longest.isEmpty() && reason.endsWith("unable to access attributes of symbolic link")) {
      return ELOOP;
    }
    return BY_MESSAGE.getOrDefault(longest, UNKNOWN);
  }

  /** The system's messages follow the locale. Those that decide results are provoked once. */
  private static synchronized void learnLanguage() {
    for (SystemError error : List.of(ENOTDIR, ENAMETOOLONG, EISDIR)) {
      try {
        switch (error) {
          case ENOTDIR -> Files.readSymbolicLink(Path.of("/dev/null/x"));
          case ENAMETOOLONG -> Files.readSymbolicLink(Path.of("/" + "x".repeat(Host.PATH_MAX)));
          default -> Files.newByteChannel(Path.of("/"), StandardOpenOption.WRITE).close();
        }
      } catch (FileSystemException provoked) {
        if (provoked.getReason() != null) {
          BY_MESSAGE.putIfAbsent(provoked.getReason(), error);
        }
      } catch (IOException | SecurityException unknown) {
        // Such an error stays UNKNOWN.
      }
    }
    hasLearntLanguage = true;
  }

  /** Newer JDKs, and Windows, call a path through a regular file missing. */
  static IOException refined(IOException failure, Path path) {
    if (!(failure instanceof NoSuchFileException)) {
      return failure;
    } else if (Host.IS_WINDOWS) {
      Path above = path.getParent();
      while (above != null && !Files.exists(above)) {
        above = above.getParent();
      }
      return above == null || Files.isDirectory(above) ? failure : of(ENOTDIR);
    }
    try {
      Host.real(path);
    } catch (IOException exact) {
      return is(exact, ENOTDIR) ? exact : failure;
    } catch (SecurityException hidden) {
      return failure;
    }
    return failure;
  }

  public static IOException forUser(
      IOException failure, int errorContext, String file, String other) {
    return TABLE.forUser(failure, errorContext, file, other);
  }
}
