package dev.nulpad.internal.load;

import dev.nulpad.internal.Version;
import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.base.ResourceProbe;

/**
 * Whether the native library is loaded, and why not.
 *
 * <p>The outcome is held in a field, not made by a class initialiser, which is never run again if
 * it fails for lack of descriptors or stack.
 */
public final class Library {
  // The groups of native methods.
  public static final int MEMORY = 0;
  public static final int KERNELS = 1;
  public static final int FILES = 2;

  private static volatile Library settled;

  private final String source;
  private final Throwable failure;
  private final boolean isFatal;

  private Library(String source, Throwable failure, boolean isFatal) {
    this.source = source;
    this.failure = failure;
    this.isFatal = isFatal;
  }

  /** Loads it. If that fails for lack of descriptors or stack, the next call tries again. */
  public static Library get() {
    Library known = settled;
    return known != null ? known : settle();
  }

  /** As {@link #get}, but a library with no file calls counts as none, and is not loaded. */
  public static Library forFiles() {
    return Platform.isWindows() && !wanted().equals("nio")
        ? failed(Loader.failure("Windows has no native library for files", null))
        : get();
  }

  /** Loads nothing. */
  public static boolean isLoaded() {
    Library known = settled;
    return known != null && known.failure == null;
  }

  /** Whether {@code nulpad.backend} lets calls do without it. */
  public static boolean isOptional() {
    return wanted().equals("auto") || wanted().equals("nio");
  }

  /** The value of {@code nulpad.strings}. */
  public static String wantedRoute() {
    return property("nulpad.strings", "compact");
  }

  private static String wanted() {
    return property("nulpad.backend", "auto");
  }

  private static String property(String name, String otherwise) {
    try {
      return System.getProperty(name, otherwise);
    } catch (SecurityException denied) {
      return otherwise;
    }
  }

  /** Registers a group's methods with a class. The library must be loaded. */
  public static void bind(Class<?> natives, int group) {
    Handshake.bind(natives, group);
  }

  /** Where it came from, for people. */
  public String source() {
    return source;
  }

  /** Why it is not loaded, or null if it is. */
  public Throwable failure() {
    return failure;
  }

  /** Whether it is not loaded, and Java may not stand in. */
  public boolean isFatal() {
    return isFatal;
  }

  /** Throws {@link UnsatisfiedLinkError} if {@link #isFatal}. */
  public void check() {
    if (isFatal) {
      throw Loader.failure("nulpad is unavailable: " + failure.getMessage(), failure);
    }
  }

  private static synchronized Library settle() {
    if (settled != null) {
      return settled;
    }
    ResourceProbe.requireStack();
    Library outcome = ResourceProbe.hasDescriptors() ? load() : null;
    Throwable cause = outcome == null ? null : outcome.failure;
    if (outcome == null || cause != null && isTemporary(cause)) {
      String reason = "Too many open files to load the library for now";
      return new Library(null, Loader.failure(reason, cause), true);
    }
    settled = outcome;
    if (cause != null && wanted().equals("auto") && Loader.hasLibraryForThisPlatform()) {
      String reason = Escapes.printable(cause.getMessage().replace("\n ", ";"));
      // Released programs may configure this logger by name.
      System.getLogger("dev.nulpad.internal.choice.BackendChoice")
          .log(
              System.Logger.Level.WARNING,
              () -> "nulpad works through java.nio, which is slower: " + reason);
    }
    return outcome;
  }

  private static Library load() {
    try {
      checkProperties();
      String source = Loader.load();
      checkVersion(source);
      return new Library(source, null, false);
    } catch (UnsatisfiedLinkError explained) {
      return failed(explained);
    } catch (SecurityException denied) {
      String reason = "a security manager forbids loading the library: " + denied.getMessage();
      return failed(Loader.failure(reason, denied));
    } catch (RuntimeException | LinkageError unexpected) {
      return failed(Loader.failure("loading failed: " + unexpected, unexpected));
    }
  }

  private static Library failed(Throwable failure) {
    return new Library(null, failure, !isOptional());
  }

  private static void checkProperties() {
    String wanted = wanted();
    String route = wantedRoute();
    if (wanted.equals("nio")) {
      throw Loader.failure("nulpad.backend is nio", null);
    } else if (!wanted.equals("auto") && !wanted.equals("native")) {
      throw Loader.failure("nulpad.backend must be auto, native or nio, not " + wanted, null);
    } else if (!route.equals("compact") && !route.equals("portable") && !route.equals("fused")) {
      throw Loader.failure("nulpad.strings must be compact, portable or fused, not " + route, null);
    }
  }

  private static void checkVersion(String source) {
    Object[] version = new Object[1];
    try {
      Handshake.version(version);
    } catch (UnsatisfiedLinkError e) {
      throw Loader.failure(
          source + " is not a nulpad library from 0.2 on, or serves another copy of these classes",
          e);
    }
    if (!Version.NUMBER.equals(version[0])) {
      throw Loader.failure(
          source + " is version " + version[0] + ", but this jar needs " + Version.NUMBER, null);
    }
  }

  private static boolean isTemporary(Throwable failure) {
    return String.valueOf(failure.getMessage()).contains("Too many open files")
        || !ResourceProbe.hasDescriptors();
  }
}
