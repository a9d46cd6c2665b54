package dev.nulpad;

import dev.nulpad.internal.Version;
import dev.nulpad.internal.choice.Choice;

/**
 * The state of the native library, which loads at the first use of this package.
 *
 * <p>System properties, read once: {@code nulpad.library} names a preinstalled library file, {@code
 * nulpad.tmpdir} names the directory to unpack the jar's library in, and {@code
 * nulpad.strings=portable} keeps the library from reading the JDK's internal string layout. On JDK
 * 22 and later, {@code nulpad.strings=fused} converts a little faster and starts slower.
 */
public final class Nulpad {
  private Nulpad() {}

  /** Returns whether the native library has loaded. */
  public static boolean isAvailable() {
    return unavailabilityCause() == null;
  }

  /** Returns why the library did not load, or null if it did. Every failing call has this cause. */
  public static Throwable unavailabilityCause() {
    return Choice.get().failure();
  }

  /**
   * Returns a few lines for people: the version, the library file, the string route and the vector
   * unit, or why the library did not load. Their form may change.
   */
  public static String describe() {
    return "nulpad "
        + Version.NUMBER
        + "\njava: "
        + Runtime.version()
        + "\n"
        + Choice.get().describe();
  }
}
