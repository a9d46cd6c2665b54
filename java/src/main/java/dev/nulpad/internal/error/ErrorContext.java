package dev.nulpad.internal.error;

/** What a call expected, where that selects a more exact exception. */
public final class ErrorContext {
  public static final int FILE = 0;
  public static final int DIRECTORY = 1;
  public static final int LINK = 2;
  public static final int RENAME = 3;
  public static final int TREE_ENTRY = 4;

  /** A copy or a move, whose second path is the one that can be taken. */
  public static final int TRANSFER = 5;

  private ErrorContext() {}
}
