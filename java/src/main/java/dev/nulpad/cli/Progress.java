package dev.nulpad.cli;

import java.io.Console;
import java.util.Locale;

/** A line that counts entries, shown only on a terminal and only once the work takes long. */
final class Progress {
  private static final long QUIET_NANOS = 2_000_000_000;
  private static final long REFRESH_NANOS = 100_000_000;
  private static final String ERASE_LINE = "\r\033[K";

  private final boolean onTerminal = isTerminal(System.console());
  private long nextUpdate = System.nanoTime() + QUIET_NANOS;
  private boolean isShown;

  void show(String who, long entries) {
    if (onTerminal && System.nanoTime() - nextUpdate >= 0) {
      nextUpdate = System.nanoTime() + REFRESH_NANOS;
      isShown = true;
      System.out.printf(Locale.ROOT, "%s%s: %,d entries", ERASE_LINE, who, entries).flush();
    }
  }

  void clear() {
    if (isShown) {
      System.out.print(ERASE_LINE);
      isShown = false;
    }
  }

  /** JDK 22 to 24 have a console even when output is redirected, and a method that tells. */
  private static boolean isTerminal(Console console) {
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJdk22) {
      return true;
    }
  }
}
