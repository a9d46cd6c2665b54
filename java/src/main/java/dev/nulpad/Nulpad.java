package dev.nulpad;

import dev.nulpad.internal.Version;
import dev.nulpad.internal.choice.BackendChoice;
import org.jspecify.annotations.Nullable;

/**
 * Which back end is in use. It is chosen at the first use of this package.
 *
 * <p>System properties, read once: {@code nulpad.backend} is {@code auto}, {@code native} or {@code
 * nio}. {@code nulpad.library} names a preinstalled library file, and {@code nulpad.tmpdir} the
 * directory to unpack the jar's library in. {@code nulpad.strings=portable} keeps the library from
 * reading the JDK's internal string layout.
 */
public final class Nulpad {
  private Nulpad() {}

  /**
   * Returns the back end that carries out the calls.
   *
   * @throws UnsatisfiedLinkError if there is none, as with {@code nulpad.backend=native} where the
   *     library does not load
   */
  public static Backend backend() {
    BackendChoice choice = BackendChoice.get();
    choice.require();
    return choice.failure() == null ? Backend.NATIVE : Backend.NIO;
  }

  /** Returns whether the native library has loaded. The calls work without it too. */
  public static boolean isAvailable() {
    return unavailabilityCause() == null;
  }

  /** Returns why the library did not load, or null if it did. */
  public static @Nullable Throwable unavailabilityCause() {
    return BackendChoice.get().failure();
  }

  /**
   * Returns a few lines for people: the version, the back end, and either the library file, the
   * string route and the vector unit, or why the library did not load. Their form may change.
   */
  public static String describe() {
    return "nulpad "
        + Version.NUMBER
        + "\njava: "
        + Runtime.version()
        + "\n"
        + BackendChoice.get().describe();
  }
}
