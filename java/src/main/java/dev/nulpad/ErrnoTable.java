package dev.nulpad;

import java.util.Arrays;

/** This system's error numbers and messages, read from the library at the first failure. */
final class ErrnoTable {
  private static final int SIZE = 160;

  // Not a holder class: a first failure during a memory shortage must not break later ones.
  private static volatile ErrnoTable instance;

  private final Errno[] errnos = new Errno[SIZE];
  private final String[] reasons = new String[SIZE];

  private ErrnoTable() {
    Library.require();
    Object[] out = new Object[2];
    for (int code = 1; code < SIZE; code++) {
      Failures.checkMemory(Native.describeErrno(code, out));
      errnos[code] = Errno.valueOf((String) out[0]);
      reasons[code] = (String) out[1];
    }
  }

  static ErrnoTable get() {
    ErrnoTable table = instance;
    if (table == null) {
      table = new ErrnoTable();
      instance = table;
    }
    return table;
  }

  Errno errno(int code) {
    return code < SIZE ? errnos[code] : Errno.UNKNOWN;
  }

  String reason(int code) {
    return code < SIZE ? reasons[code] : "Error " + code;
  }

  int code(Errno errno) {
    return errno == Errno.UNKNOWN ? -1 : Arrays.asList(errnos).indexOf(errno);
  }

  /** The error whose message is {@code reason}, or starts it and is followed by a colon. */
  Errno withReason(String reason) {
    for (int code = 1; code < SIZE; code++) {
      if (reason.equals(reasons[code]) || reason.startsWith(reasons[code] + ":")) {
        return errnos[code];
      }
    }
    return Errno.UNKNOWN;
  }
}
