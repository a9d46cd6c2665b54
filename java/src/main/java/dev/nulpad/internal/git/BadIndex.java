package dev.nulpad.internal.git;

import static dev.nulpad.internal.error.SystemError.EBADMSG;
import static dev.nulpad.internal.error.SystemError.EFBIG;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;

import dev.nulpad.internal.error.SystemError;

/** An index that cannot be used. The message says why. */
final class BadIndex extends Exception {
  private static final long serialVersionUID = 1;

  /** The name of the error that users see. */
  final SystemError errno;

  private BadIndex(SystemError errno, String message) {
    super(message, null, false, false);
    this.errno = errno;
  }

  static BadIndex damaged(String cause) {
    return new BadIndex(EBADMSG, "the git index is damaged: " + cause);
  }

  static BadIndex unknown(String what) {
    return new BadIndex(ENOTSUP, "the git index has the unknown " + what);
  }

  static BadIndex tooLarge(String what) {
    return new BadIndex(EFBIG, "the git index has " + what);
  }
}
