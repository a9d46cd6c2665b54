package dev.nulpad.internal.error;

import java.io.IOException;

/**
 * An error as a value, on its way to {@link ErrnoTable#forUser}. It has no paths and no stack
 * trace, because work on a tree meets many that it expects.
 */
public final class SystemFailure extends IOException {
  private static final long serialVersionUID = 1;

  final SystemError error;

  /** The system's number, which an {@code UNKNOWN} error has too. 0 if only the name is known. */
  final int code;

  public SystemFailure(SystemError error) {
    this(error, null);
  }

  /** {@code detail} says more than the system's message, and may be null. */
  public SystemFailure(SystemError error, String detail) {
    this(error, 0, detail);
  }

  SystemFailure(SystemError error, int code, String detail) {
    super(detail);
    this.error = error;
    this.code = code;
  }

  @Override
  public Throwable fillInStackTrace() {
    return this;
  }
}
