package dev.nulpad;

/** Whether the native library loaded. Initialising this class never fails, so the cause stays. */
final class Library {
  /** Where the library came from, or null. */
  static final String SOURCE;

  /** Why it did not load, or null. */
  static final Throwable FAILURE;

  /** The string route that was asked for. */
  static final String ROUTE;

  static {
    String source = null;
    Throwable failure = null;
    String route = null;
    try {
      route = requestedRoute();
      source = Loader.load();
    } catch (UnsatisfiedLinkError explained) {
      failure = explained;
    } catch (RuntimeException | LinkageError | VirtualMachineError unexpected) {
      failure = Loader.failure("loading failed: " + unexpected, unexpected);
    }
    SOURCE = source;
    FAILURE = failure;
    ROUTE = route;
  }

  private Library() {}

  /** Comes before the first native call on every way into this package. */
  static void require() {
    if (FAILURE != null) {
      throw Loader.failure("nulpad is unavailable: " + FAILURE.getMessage(), FAILURE);
    }
  }

  private static String requestedRoute() {
    String route = System.getProperty("nulpad.strings", "compact");
    if (!route.equals("compact") && !route.equals("portable") && !route.equals("fused")) {
      throw Loader.failure("nulpad.strings must be compact, portable or fused, not " + route, null);
    }
    return route;
  }
}
