package dev.nulpad;

import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.error.SystemError;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.Objects;

/** The system's error numbers, by name. Later releases may add constants. */
public enum Errno {
  /** Operation not permitted. */
  EPERM,
  /** No such file or directory. */
  ENOENT,
  /** No such process. */
  ESRCH,
  /** Interrupted system call. */
  EINTR,
  /** Input/output error. */
  EIO,
  /** No such device or address. */
  ENXIO,
  /** Argument list too long. */
  E2BIG,
  /** Exec format error. */
  ENOEXEC,
  /** Bad file descriptor. */
  EBADF,
  /** No child processes. */
  ECHILD,
  /** Resource temporarily unavailable. */
  EAGAIN,
  /** Cannot allocate memory. */
  ENOMEM,
  /** Permission denied. */
  EACCES,
  /** Bad address. */
  EFAULT,
  /** Block device required. */
  ENOTBLK,
  /** Device or resource busy. */
  EBUSY,
  /** File exists. */
  EEXIST,
  /** Invalid cross-device link. */
  EXDEV,
  /** No such device. */
  ENODEV,
  /** Not a directory. */
  ENOTDIR,
  /** Is a directory. */
  EISDIR,
  /** Invalid argument. */
  EINVAL,
  /** Too many open files in system. */
  ENFILE,
  /** Too many open files. */
  EMFILE,
  /** Inappropriate ioctl for device. */
  ENOTTY,
  /** Text file busy. */
  ETXTBSY,
  /** File too large. */
  EFBIG,
  /** No space left on device. */
  ENOSPC,
  /** Illegal seek. */
  ESPIPE,
  /** Read-only file system. */
  EROFS,
  /** Too many links. */
  EMLINK,
  /** Broken pipe. */
  EPIPE,
  /** Numerical argument out of domain. */
  EDOM,
  /** Numerical result out of range. */
  ERANGE,
  /** Resource deadlock avoided. */
  EDEADLK,
  /** File name too long. */
  ENAMETOOLONG,
  /** No locks available. */
  ENOLCK,
  /** Function not implemented. */
  ENOSYS,
  /** Directory not empty. */
  ENOTEMPTY,
  /** Too many levels of symbolic links. */
  ELOOP,
  /** No data available. */
  ENODATA,
  /** Link has been severed. */
  ENOLINK,
  /** Protocol error. */
  EPROTO,
  /** Bad message. */
  EBADMSG,
  /** Value too large for defined data type. */
  EOVERFLOW,
  /** Invalid or incomplete multibyte or wide character. */
  EILSEQ,
  /** Operation not supported. */
  ENOTSUP,
  /** Network is down. */
  ENETDOWN,
  /** Network is unreachable. */
  ENETUNREACH,
  /** Software caused connection abort. */
  ECONNABORTED,
  /** Connection reset by peer. */
  ECONNRESET,
  /** No buffer space available. */
  ENOBUFS,
  /** Transport endpoint is not connected. */
  ENOTCONN,
  /** Connection timed out. */
  ETIMEDOUT,
  /** Connection refused. */
  ECONNREFUSED,
  /** Host is down. */
  EHOSTDOWN,
  /** No route to host. */
  EHOSTUNREACH,
  /** Stale file handle. */
  ESTALE,
  /** Disk quota exceeded. */
  EDQUOT,
  /** Operation canceled. */
  ECANCELED,
  /** An error that has no constant here, or an exception that no system call caused. */
  UNKNOWN;

  /**
   * Returns the error behind an exception that this library threw.
   *
   * @return never null; {@link #UNKNOWN} if the exception does not stand for a known error
   */
  public static Errno of(IOException exception) {
    Objects.requireNonNull(exception, "exception");
    return exception instanceof FileSystemException
        ? valueOf(BackendChoice.engine().errnos().errorOf(exception).name())
        : UNKNOWN;
  }

  /** Returns this system's number for the error, or -1 for {@link #UNKNOWN}. */
  public int code() {
    return BackendChoice.engine().errnos().code(SystemError.valueOf(name()));
  }

  /** Returns the system's message for the error, such as "No such file or directory". */
  public String reason() {
    return this == UNKNOWN ? "Unknown error" : BackendChoice.engine().errnos().reason(code());
  }
}
