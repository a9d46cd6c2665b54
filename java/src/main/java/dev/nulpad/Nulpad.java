package dev.nulpad;

import dev.nulpad.internal.Version;
import dev.nulpad.internal.load.Library;
import dev.nulpad.internal.strings.kernel.Route;
import org.jspecify.annotations.Nullable;

/**
 * Which back end carries out the file calls. It is chosen at the first of them. On Windows it is
 * always java.nio, though strings have a library there.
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
    Library library = Library.forFiles();
    library.check();
    return library.failure() == null ? Backend.NATIVE : Backend.NIO;
  }

  /** Returns whether the native library has loaded. The calls work without it too. */
  public static boolean isAvailable() {
    return unavailabilityCause() == null;
  }

  /** Returns why the library did not load, or null if it did. */
  public static @Nullable Throwable unavailabilityCause() {
    return Library.forFiles().failure();
  }

  /**
   * Returns a few lines for people: the version, the back end, and either the library file, the
   * string route and the vector unit, or why the library did not load. Their form may change.
   *
   * <p>This also links the fastest route for strings, which otherwise happens in the background
   * once a program has passed many.
   */
  public static String describe() {
    String head = "nulpad " + Version.NUMBER + "\njava: " + Runtime.version() + "\n";
    Library library = Library.forFiles();
    Throwable failure = library.failure();
    if (failure == null) {
      return head + "back end: native\nlibrary: " + library.source() + "\n" + Route.link();
    } else if (library.isFatal()) {
      return head + "unavailable: " + failure.getMessage();
    }
    return head + "back end: java.nio\nbecause: " + failure.getMessage() + "\n" + Route.link();
  }
}
