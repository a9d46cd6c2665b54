package dev.nulpad.internal.model;

import java.util.function.IntUnaryOperator;

/** The entries of each directory, in a tree that is given by each entry's parent. */
public final class Children {
  /** As a parent, leaves an entry out. The number above it, -1, may stand for the root. */
  public static final int NONE = -2;

  /** The entries, grouped by directory. */
  private final int[] entries;

  /** Where each group starts. */
  private final int[] starts;

  public Children(int count, IntUnaryOperator parents) {
    entries = new int[count];
    starts = new int[count - NONE + 1];
    for (int entry = 0; entry < count; entry++) {
      starts[parents.applyAsInt(entry) - NONE]++;
    }
    for (int group = 1; group < starts.length; group++) {
      starts[group] += starts[group - 1];
    }
    for (int entry = count - 1; entry >= 0; entry--) {
      entries[--starts[parents.applyAsInt(entry) - NONE]] = entry;
    }
  }

  public int count(int directory) {
    return starts[directory - NONE + 1] - starts[directory - NONE];
  }

  public int get(int directory, int index) {
    return entries[starts[directory - NONE] + index];
  }
}
