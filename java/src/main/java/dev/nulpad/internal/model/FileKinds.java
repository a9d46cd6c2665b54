package dev.nulpad.internal.model;

/** File types as the top four bits of a mode, which every Unix numbers alike. */
public final class FileKinds {
  public static final int UNKNOWN = 0;
  public static final int FIFO = 1;
  public static final int CHAR_DEVICE = 2;
  public static final int DIRECTORY = 4;
  public static final int BLOCK_DEVICE = 6;
  public static final int FILE = 8;
  public static final int SYMLINK = 10;
  public static final int SOCKET = 12;

  private FileKinds() {}

  public static int ofMode(int mode) {
    return mode >> 12 & 0xF;
  }
}
