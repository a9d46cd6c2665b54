package dev.nulpad.internal.nio.sys;

import java.nio.file.Path;

/** java.nio has no device or inode numbers on Windows, so hashes of a real path stand for them. */
final class PathNumbers {
  private static final long FNV_START = 0xCBF29CE484222325L;
  private static final long FNV_PRIME = 0x100000001B3L;

  private PathNumbers() {}

  static long device(Path real) {
    return extend(FNV_START, String.valueOf(real.getRoot()));
  }

  static long inode(Path real) {
    return extend(FNV_START, real.toString());
  }

  /** Extending this by a name gives the inode number of that entry of the directory. */
  static long prefix(Path real) {
    return extend(inode(real), real.toString().endsWith("\\") ? "" : "\\");
  }

  /** Goes on with an FNV-1a hash. */
  static long extend(long start, String text) {
    long hash = start;
    for (int index = 0; index < text.length(); index++) {
      hash = (hash ^ text.charAt(index)) * FNV_PRIME;
    }
    return hash;
  }
}
