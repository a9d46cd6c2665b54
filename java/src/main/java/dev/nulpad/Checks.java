package dev.nulpad;

/** Checks of numeric arguments, made before any system call. */
final class Checks {
  private Checks() {}

  static void mode(int mode) {
    if ((mode & ~07777) != 0) {
      throw new IllegalArgumentException(
          "The mode is not in 0..07777: 0" + Integer.toOctalString(mode));
    }
  }

  static void notNegative(long value, String name) {
    if (value < 0) {
      throw new IllegalArgumentException(name + " is negative: " + value);
    }
  }
}
