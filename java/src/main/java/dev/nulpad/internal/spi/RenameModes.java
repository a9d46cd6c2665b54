package dev.nulpad.internal.spi;

/** What a rename does if the new name is taken. */
public final class RenameModes {
  public static final int REPLACE = 0;
  public static final int NO_REPLACE = 1;
  public static final int EXCHANGE = 2;

  /** Also puts a directory over a file, and a file over an empty directory. */
  public static final int ANY_KIND = 3;

  private RenameModes() {}
}
