package dev.nulpad.internal.base;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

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

  /**
   * A copy of a caller's collection that no other thread can change. A {@code String[]} would need
   * each string's header read, which is a fifth of the time to encode a long list.
   */
  public static List<String> snapshot(Collection<String> texts, String list) {
    List<String> copy = new ArrayList<>(texts);
    int index = copy.indexOf(null);
    if (index >= 0) {
      throw new NullPointerException(list + "[" + index + "] is null");
    }
    return copy;
  }
}
