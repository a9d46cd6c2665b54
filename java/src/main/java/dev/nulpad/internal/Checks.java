package dev.nulpad.internal;

import java.util.Arrays;
import java.util.Collection;

/** Checks of arguments, made before any system call. */
public final class Checks {
  private Checks() {}

  public static void mode(int mode) {
    if ((mode & ~07777) != 0) {
      throw new IllegalArgumentException(
          "The mode is not in 0..07777: 0" + Integer.toOctalString(mode));
    }
  }

  public static void notNegative(long value, String name) {
    if (value < 0) {
      throw new IllegalArgumentException(name + " is negative: " + value);
    }
  }

  public static void sameCount(long targets, long links) {
    if (targets != links) {
      throw new IllegalArgumentException(targets + " targets for " + links + " links");
    }
  }

  /** A copy of a caller's collection that no other thread can change. */
  public static String[] snapshot(Collection<String> texts, String list) {
    Object[] given = texts.toArray();
    String[] copy = Arrays.copyOf(given, given.length, String[].class);
    for (int i = 0; i < copy.length; i++) {
      if (copy[i] == null) {
        throw new NullPointerException(list + "[" + i + "] is null");
      }
    }
    return copy;
  }
}
