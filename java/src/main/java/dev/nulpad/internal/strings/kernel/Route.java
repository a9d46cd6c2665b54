package dev.nulpad.internal.strings.kernel;

import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.load.Library;

/**
 * Which way strings take to the kernels.
 *
 * <p>Loading the library and linking take as long as a million strings do without them. So a JVM
 * starts with the JDK's charsets, and a background thread links once enough text has passed.
 */
public final class Route implements Runnable {
  /** No kernel is used. */
  static final int JDK = 0;

  /** JNI copies the characters. This needs none of the JDK's internals. */
  static final int PORTABLE = 1;

  /** Java copies the string's own array, for one JNI call. */
  static final int STAGED = 2;

  /** A critical FFM downcall reads the string's own array. */
  static final int CRITICAL = 3;

  /** The first long-term release with FFM. JNI's critical sections can make allocations fail. */
  private static final int FIRST_JDK_WITH_DOWNCALLS = 25;

  private static final int FIRST_JDK_TO_DEPRECATE_UNSAFE = 23;

  /** A string costs as much as this many of its characters. */
  private static final int WORK_PER_STRING = 64;

  static final int WORK_BEFORE_LINKING = 1 << 24;

  // Read without a lock. A stale value only leads to a slower route.
  static int current;
  static boolean decodes;
  static int longestJavaCopy = -1;
  private static boolean isRequested;
  private static long work;

  /** Null until the route is final. */
  private static String description;

  private Route() {}

  public static boolean isLinked() {
    return current != JDK;
  }

  public static boolean isCritical() {
    return current == CRITICAL;
  }

  public static boolean decodes() {
    return decodes;
  }

  /**
   * Counts strings. Call it last: starting a thread can run the caller's own code, through a
   * subclass of {@code Thread}.
   */
  public static void count(int strings, long chars) {
    if (!isRequested) {
      boolean isWantedNow = work == 0 && Library.wantedRoute().equals("fused");
      work += (long) WORK_PER_STRING * strings + chars;
      if (isWantedNow || work >= WORK_BEFORE_LINKING) {
        request();
      }
    }
  }

  private static void request() {
    try {
      ResourceProbe.requireStack();
      isRequested = true;
      Thread linker = new Thread(null, new Route(), "nulpad-linker", 0, false);
      // Otherwise a JVM that ends now could leave the unpacked library behind.
      linker.setDaemon(false);
      linker.start();
    } catch (VirtualMachineError shortage) {
      tryAgainLater();
    } catch (SecurityException denied) {
      // The JDK's charsets give the same results.
    }
  }

  private static void tryAgainLater() {
    work = 1;
    isRequested = false;
  }

  @Override
  public void run() {
    try {
      if (link() == null) {
        tryAgainLater();
      }
    } catch (VirtualMachineError shortage) {
      tryAgainLater();
    } catch (LinkageError | RuntimeException unloading) {
      // A host has closed our class loader. Nothing may reach its handler for uncaught exceptions.
    }
  }

  /** Links what is not linked yet, and returns lines for people. Null if there is no back end. */
  public static synchronized String link() {
    if (description == null && !Library.get().isFatal()) {
      ResourceProbe.requireStack();
      description = Library.isLoaded() ? linkKernels() : "strings: the JDK's charsets";
      isRequested = true;
    }
    return description;
  }

  private static String linkKernels() {
    Kernels.bind();
    Object[] vectorUnit = new Object[1];
    Kernels.vectorUnit(vectorUnit);
    String wanted = Library.wantedRoute();
    String remark = "";
    int route = PORTABLE;
    if (!wanted.equals("portable") && !StringStorage.link()) {
      wanted = "portable";
      remark = " (the layout self-test failed)";
    } else if (!wanted.equals("portable")) {
      boolean hasDowncalls = Runtime.version().feature() >= FIRST_JDK_WITH_DOWNCALLS;
      route = hasDowncalls && Downcalls.link() ? CRITICAL : STAGED;
      if (route == STAGED && wanted.equals("fused")) {
        wanted = "compact";
        remark = hasDowncalls ? " (the fused route did not link)" : " (fused needs JDK 25)";
      }
    }
    longestJavaCopy =
        route == STAGED && Runtime.version().feature() < FIRST_JDK_TO_DEPRECATE_UNSAFE
            ? AsciiCopy.longest()
            : -1;
    decodes = route != PORTABLE && StringStorage.isCompact();
    current = route;
    return "strings: " + wanted + remark + "\nvector unit: " + vectorUnit[0];
  }
}
