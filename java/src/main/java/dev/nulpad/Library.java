package dev.nulpad;

/** Whether the native library loaded. Initialising this class never fails, so the cause stays. */
final class Library {
  /** Where the library came from, or null. */
  static final String SOURCE;

  /** Why it did not load, or null. */
  static final Throwable FAILURE;

  private static final boolean PORTABLE;

  static {
    String source = null;
    Throwable failure = null;
    boolean portable = false;
    try {
      portable = asksForPortableRoute();
      source = Loader.load();
    } catch (UnsatisfiedLinkError explained) {
      failure = explained;
    } catch (RuntimeException | LinkageError | VirtualMachineError unexpected) {
      failure = Loader.failure("loading failed: " + unexpected, unexpected);
    }
    SOURCE = source;
    FAILURE = failure;
    PORTABLE = portable;
  }

  private Library() {}

  /** Comes before the first native call on every way into this package. */
  static void require() {
    if (FAILURE != null) {
      throw Loader.failure("nulpad is unavailable: " + FAILURE.getMessage(), FAILURE);
    }
  }

  static boolean compactRouteAllowed() {
    return FAILURE == null && !PORTABLE;
  }

  private static boolean asksForPortableRoute() {
    String route = System.getProperty("nulpad.strings", "compact");
    if (!route.equals("compact") && !route.equals("portable")) {
      throw Loader.failure("nulpad.strings must be compact or portable, not " + route, null);
    }
    return route.equals("portable");
  }
}
