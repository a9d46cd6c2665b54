package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;

/** Turns a native method's negative status into an exception. */
final class Failures {
  // Not a holder class: a first failure during a memory shortage must not break later ones.
  private static volatile ErrnoTable errnos;

  private Failures() {}

  static ErrnoTable errnos() {
    ErrnoTable table = errnos;
    if (table == null) {
      SystemError[] errors = new SystemError[ErrnoTable.SIZE];
      String[] reasons = new String[ErrnoTable.SIZE];
      Object[] out = new Object[2];
      for (int code = 1; code < ErrnoTable.SIZE; code++) {
        checkMemory(Native.describeErrno(code, out));
        errors[code] = out[0] == null ? null : SystemError.valueOf((String) out[0]);
        reasons[code] = (String) out[1];
      }
      table = new ErrnoTable(errors, reasons);
      errnos = table;
    }
    return table;
  }

  static boolean isAbsence(long status) {
    return status == Protocol.NO_SUCH_FILE || status == Protocol.NOT_A_DIRECTORY;
  }

  /** Returns a status that is not negative, and throws for any other. */
  static long check(long status, int errorContext, String file, String other) throws IOException {
    if (status < 0) {
      throw of(status, errorContext, file, other);
    }
    return status;
  }

  /** For calls that can fail only for lack of memory. */
  static long checkMemory(long status) {
    if (status == Protocol.OUT_OF_MEMORY) {
      throw new OutOfMemoryError("nulpad could not allocate native memory");
    }
    return status;
  }

  /** Throws the unchecked failures, and returns the checked ones. */
  static IOException of(long status, int errorContext, String file, String other) {
    checkMemory(status);
    if (-status >= Protocol.REFUSED) {
      String text = (-status & Protocol.IN_SECOND_OPERAND) == 0 ? file : other;
      throw Refusals.invalidPath(refusal(status, text));
    } else if (status == Protocol.CANCELLED) {
      return ProgressMonitor.interrupted();
    }
    return errnos().exception((int) -status, errorContext, file, other);
  }

  private static Refusal refusal(long status, String text) {
    String cause =
        switch ((byte) (-status >> Protocol.CAUSE_SHIFT)) {
          case Protocol.CAUSE_NUL -> Refusal.NUL;
          case Protocol.CAUSE_NOT_LATIN1 -> Refusal.NOT_LATIN1;
          default -> Refusal.LONE_SURROGATE;
        };
    return new Refusal(text, cause, (char) -status);
  }
}
