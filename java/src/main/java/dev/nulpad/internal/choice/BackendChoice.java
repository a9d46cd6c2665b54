package dev.nulpad.internal.choice;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.jni.JniEngine;
import dev.nulpad.internal.load.Loader;
import dev.nulpad.internal.nio.NioEngine;
import dev.nulpad.internal.scope.ThreadSlot;
import dev.nulpad.internal.spi.Engine;
import org.jspecify.annotations.Nullable;

/**
 * Which back end is in use, and why.
 *
 * <p>The choice is held in a field, not made by a class initialiser, which is never run again if it
 * fails for lack of descriptors or stack. Only one back end's classes are loaded, so the JIT calls
 * it directly.
 */
public final class BackendChoice {
  /** Read without a lock. The fields of a back end are final. */
  private static Engine engine;

  private static volatile BackendChoice settled;

  private final Engine chosen;
  private final Throwable failure;

  private final boolean isWorthAWarning;

  private BackendChoice(Engine chosen, Throwable failure) {
    this(chosen, failure, false);
  }

  private BackendChoice(Engine chosen, Throwable failure, boolean isWorthAWarning) {
    this.isWorthAWarning = isWorthAWarning;
    this.chosen = chosen;
    this.failure = failure;
  }

  /**
   * Returns the back end.
   *
   * @throws UnsatisfiedLinkError if there is none
   */
  public static Engine engine() {
    Engine known = engine;
    return known != null ? known : get().require();
  }

  /**
   * If loading failed for lack of descriptors or stack, there is no back end, and the next call
   * tries again.
   */
  public static BackendChoice get() {
    BackendChoice known = settled;
    return known != null ? known : choose();
  }

  /** Why the native library is not loaded, or null if it is. */
  public @Nullable Throwable failure() {
    return failure;
  }

  public String describe() {
    if (chosen == null) {
      return "unavailable: " + failure.getMessage();
    }
    return chosen.describe() + (failure == null ? "" : "\nbecause: " + failure.getMessage());
  }

  public Engine require() {
    if (chosen == null) {
      throw Loader.failure("nulpad is unavailable: " + failure.getMessage(), failure);
    }
    // Later readers then also see what loading wrote to static fields.
    engine = chosen;
    return chosen;
  }

  private static synchronized BackendChoice choose() {
    if (settled != null) {
      return settled;
    }
    ResourceProbe.requireStack();
    ThreadSlot.prepare();
    BackendChoice choice = ResourceProbe.hasDescriptors() ? load() : null;
    if (choice == null || choice.failure != null && isTemporary(choice.failure)) {
      Throwable cause = choice == null ? null : choice.failure;
      return new BackendChoice(
          null, Loader.failure("Too many open files to load the library for now", cause));
    }
    settled = choice;
    if (choice.isWorthAWarning) {
      System.getLogger(BackendChoice.class.getName())
          .log(
              System.Logger.Level.WARNING,
              () ->
                  "nulpad works through java.nio, which is slower: "
                      + Escapes.printable(choice.failure.getMessage().replace("\n ", ";")));
    }
    return choice;
  }

  private static BackendChoice load() {
    String wanted = "auto";
    Throwable failure;
    try {
      wanted = System.getProperty("nulpad.backend", wanted);
      if (wanted.equals("auto") || wanted.equals("native")) {
        return new BackendChoice(JniEngine.load(), null);
      }
      failure =
          Loader.failure(
              wanted.equals("nio")
                  ? "nulpad.backend is nio"
                  : "nulpad.backend must be auto, native or nio, not " + wanted,
              null);
    } catch (UnsatisfiedLinkError explained) {
      failure = explained;
    } catch (SecurityException denied) {
      failure =
          Loader.failure(
              "a security manager forbids loading the library: " + denied.getMessage(), denied);
    } catch (RuntimeException | LinkageError unexpected) {
      failure = Loader.failure("loading failed: " + unexpected, unexpected);
    }
    boolean fallsBack = wanted.equals("auto") && !isTemporary(failure);
    Engine nio = fallsBack || wanted.equals("nio") ? new NioEngine() : null;
    return new BackendChoice(nio, failure, fallsBack && Loader.hasLibraryForThisPlatform());
  }

  private static boolean isTemporary(Throwable failure) {
    return String.valueOf(failure.getMessage()).contains("Too many open files")
        || !ResourceProbe.hasDescriptors();
  }
}
