package dev.nulpad.internal;

/** What a rename does if the new name is taken. */
public final class Renames {
  public static final int REPLACE = 0;
  public static final int NO_REPLACE = 1;
  public static final int EXCHANGE = 2;

  private Renames() {}
}
