package dev.nulpad.internal.choice;

import dev.nulpad.internal.Engine;
import dev.nulpad.internal.Headroom;
import dev.nulpad.internal.jni.JniEngine;
import dev.nulpad.internal.load.Loader;

/**
 * Which back end is in use, and why.
 *
 * <p>The choice is held in a field, not made by a class initialiser, which would remember a passing
 * shortage for ever. Only one back end's classes are loaded, so calls through the seam are direct.
 */
public final class Choice {
  /** Read without a lock. The fields of a back end are final. */
  private static Engine engine;

  private static volatile Choice settled;

  private final Engine chosen;
  private final Throwable failure;

  private Choice(Engine chosen, Throwable failure) {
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

  /** A choice that a shortage forced is not kept, and has no back end. */
  public static Choice get() {
    Choice known = settled;
    return known != null ? known : choose();
  }

  /** Why the native library is not loaded, or null if it is. */
  public Throwable failure() {
    return failure;
  }

  public String describe() {
    if (chosen == null) {
      return "unavailable: " + failure.getMessage();
    }
    return chosen.describe();
  }

  private Engine require() {
    if (chosen == null) {
      throw Loader.failure("nulpad is unavailable: " + failure.getMessage(), failure);
    }
    // Later readers then also see what loading wrote to static fields.
    engine = chosen;
    return chosen;
  }

  private static synchronized Choice choose() {
    if (settled != null) {
      return settled;
    }
    Headroom.requireStack();
    Choice choice = Headroom.hasDescriptors() ? load() : null;
    if (choice == null || choice.failure != null && isPassing(choice.failure)) {
      Throwable cause = choice == null ? null : choice.failure;
      return new Choice(
          null, Loader.failure("Too many open files to load the library for now", cause));
    }
    settled = choice;
    return choice;
  }

  private static Choice load() {
    try {
      return new Choice(JniEngine.load(), null);
    } catch (UnsatisfiedLinkError explained) {
      return new Choice(null, explained);
    } catch (RuntimeException | LinkageError unexpected) {
      return new Choice(null, Loader.failure("loading failed: " + unexpected, unexpected));
    }
  }

  private static boolean isPassing(Throwable failure) {
    return String.valueOf(failure.getMessage()).contains("Too many open files")
        || !Headroom.hasDescriptors();
  }
}
