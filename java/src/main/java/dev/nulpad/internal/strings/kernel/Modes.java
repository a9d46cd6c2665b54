package dev.nulpad.internal.strings.kernel;

/** The bits that tell a kernel what to do. {@code protocol.rs} explains them. */
public final class Modes {
  public static final int CHARSET = 3;
  public static final int UTF_8 = 0;
  public static final int LATIN_1 = 1;
  public static final int UTF_16 = 2;

  /** A charset that has no kernel. */
  public static final int OTHER = 3;

  public static final int NAME = 4;
  public static final int KEEP_NUL = 8;
  static final int WIDE = 16;
  static final int IN_PLACE = 32;
  static final int SIZE_SHIFT = 6;
  public static final int SLACK = 160;

  /** No copy of the text may be left on the heap. Only Java looks at this. */
  public static final int SECRET = 64;

  private Modes() {}
}
