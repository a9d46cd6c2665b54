package dev.nulpad.internal.jni;

/**
 * The numbers that only this back end shares with the library. {@code protocol.rs} explains them.
 */
final class Protocol {
  static final int CWD = -1;

  static final int FORM_MASK = 3;
  static final int FORM_ENCODED = 0;
  static final int FORM_LATIN1 = 1;
  static final int FORM_UTF16 = 2;
  static final int FORM_TOO_LONG = 3;
  static final int TO_LATIN1 = 4;

  static final int NO_SUCH_FILE = -2;
  static final int NOT_A_DIRECTORY = -20;
  static final int OUT_OF_MEMORY = -4096;
  static final int CANCELLED = -4097;
  static final long REFUSED = 1L << 32;
  static final int IN_SECOND_OPERAND = 1 << 24;
  static final int CAUSE_SHIFT = 16;
  static final int CAUSE_NUL = 0;
  static final int CAUSE_NOT_LATIN1 = 1;
  static final int CAUSE_LONE_SURROGATE = 2;

  private Protocol() {}
}
