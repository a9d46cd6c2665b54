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

  static final int OUT_NAMES = 10;
  static final int OUT_NAME_ENDS = 11;
  static final int OUT_KINDS = 12;
  static final int OUT_PARENTS = 13;
  static final int OUT_FAILURES = 14;
  static final int OUT_COUNT = OUT_FAILURES + 1;

  static final int ASK_ROOT = 0;
  static final int ASK_REPOSITORY = 1;
  static final int ASK_PATTERNS = 2;
  static final int ASK_LINK_TO_FILE = 3;
  static final int ASK_LINK_TO_DIRECTORY = 4;
  static final int ANSWER_LEFT_OUT = 0;
  static final int ANSWER_UNCHANGED = 1;
  static final int ANSWER_RULES = 2;

  private Protocol() {}
}
