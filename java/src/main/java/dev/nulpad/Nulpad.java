package dev.nulpad;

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
    return Library.FAILURE == null;
  }

  /** Returns why the library did not load, or null if it did. Every failing call has this cause. */
  public static Throwable unavailabilityCause() {
    return Library.FAILURE;
  }

  /**
   * Returns a few lines for people: the version, the library file, the string route and the vector
   * unit, or why the library did not load. Their form may change.
   */
  public static String describe() {
    String head = "nulpad " + Version.NUMBER + "\njava: " + Runtime.version() + "\n";
    if (!isAvailable()) {
      return head + "unavailable: " + Library.FAILURE.getMessage();
    }
    Object[] vectorUnit = new Object[1];
    Failures.checkMemory(Native.vectorUnit(vectorUnit));
    String route = FusedRoute.ACTIVE ? "fused" : StringStorage.READABLE ? "compact" : "portable";
    if (!route.equals(Library.ROUTE)) {
      route +=
          StringStorage.READABLE
              ? " (fused needs FFM, from JDK 22)"
              : " (the layout self-test failed)";
    }
    return head
        + "library: "
        + Library.SOURCE
        + "\nstrings: "
        + route
        + "\nvector unit: "
        + vectorUnit[0];
  }
}
