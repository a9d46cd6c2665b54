package dev.nulpad.internal.nio;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What Linux's {@code /proc} tells about this process's file descriptors. */
final class Descriptors {
  private static final String OPEN = "/proc/self/fd";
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

  private Descriptors() {}

  /** How many directories of one path a thread may keep open, besides the first. */
  static int window() {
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
      reading = new Reading(now, Host.IS_LINUX ? readLimit() : Integer.MAX_VALUE);
      last = reading;
    }
    return reading.limit;
  }

  private static int readLimit() {
    try (InputStream in = new FileInputStream(LIMITS)) {
      String table = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
      String rest = table.substring(table.indexOf(LIMIT_LABEL) + LIMIT_LABEL.length()).strip();
      return Integer.parseInt(rest.substring(0, rest.indexOf(' ')));
    } catch (IOException
        | SecurityException
        | IllegalArgumentException
        | IndexOutOfBoundsException unknown) {
      return Integer.MAX_VALUE;
    }
  }

  /**
   * A path for each open descriptor, highest first, or none if the system has no such paths. One
   * leads to its file whatever has become of the file's name.
   *
   * <p>java.nio does not tell which descriptor is whose, and any may be closed and reused at once.
   * So these are only for reading attributes, and the caller checks whose attributes it got.
   */
  static List<Path> paths() {
    List<Path> paths = new ArrayList<>();
    try {
      String[] numbers = Host.IS_LINUX ? new File(OPEN).list() : null;
      for (int index = numbers == null ? 0 : numbers.length; index > 0; index--) {
        paths.add(Path.of(OPEN, numbers[index - 1]));
      }
    } catch (SecurityException hidden) {
      // As on a system without them.
    }
    return paths;
  }
}
