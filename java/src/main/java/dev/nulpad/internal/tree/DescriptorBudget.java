package dev.nulpad.internal.tree;

import dev.nulpad.internal.base.ProcFiles;

/** Shares out the process's limit on file descriptors among the threads of a call. */
public final class DescriptorBudget {
  private static final String LIMITS = "/proc/self/limits";
  private static final String LIMIT_LABEL = "Max open files";

  /** Reading the limit costs as much as a small scan. */
  private static final long NANOS_PER_READING = 1_000_000_000;

  private static final int WIDEST_WINDOW = 12;
  private static final int LIMIT_PER_WINDOW_LEVEL = 128;

  /** An open directory takes two. A sync is in up to three trees at once. */
  private static final int PER_LEVEL = 6;

  /** For a thread's roots, the files that it copies, and the directories that it is opening. */
  private static final int PER_THREAD = 16;

  private static volatile Reading last;

  private record Reading(long nanoTime, int limit) {}

  private DescriptorBudget() {}

  /** How many directories of one path a thread may keep open, besides the first. */
  public static int window() {
    return Math.max(1, Math.min(limit() / LIMIT_PER_WINDOW_LEVEL, WIDEST_WINDOW));
  }

  /** How many threads a call may have. Half of the limit is left to the rest of the program. */
  static int mostThreads() {
    return Math.max(1, limit() / 2 / (PER_THREAD + PER_LEVEL * window()));
  }

  private static int limit() {
    Reading reading = last;
    long now = System.nanoTime();
    if (reading == null || now - reading.nanoTime > NANOS_PER_READING) {
      reading = new Reading(now, readLimit());
      last = reading;
    }
    return reading.limit;
  }

  private static int readLimit() {
    String table = ProcFiles.read(LIMITS);
    try {
      String rest = table.substring(table.indexOf(LIMIT_LABEL) + LIMIT_LABEL.length()).strip();
      return Integer.parseInt(rest.substring(0, rest.indexOf(' ')));
    } catch (IllegalArgumentException | IndexOutOfBoundsException unknown) {
      return Integer.MAX_VALUE;
    }
  }
}
