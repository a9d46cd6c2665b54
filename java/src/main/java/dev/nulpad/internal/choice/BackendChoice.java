package dev.nulpad.internal.choice;

import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.jni.JniEngine;
import dev.nulpad.internal.load.Library;
import dev.nulpad.internal.nio.NioEngine;
import dev.nulpad.internal.spi.Engine;

/**
 * The back end of the file calls. Only one back end's classes are loaded, so the JIT calls it
 * directly.
 */
public final class BackendChoice {
  /** Read without a lock. The fields of a back end are final. */
  private static Engine engine;

  private BackendChoice() {}

  /**
   * Returns the back end.
   *
   * @throws UnsatisfiedLinkError if there is none
   */
  public static Engine engine() {
    Engine known = engine;
    return known != null ? known : choose();
  }

  private static synchronized Engine choose() {
    if (engine == null) {
      ResourceProbe.requireStack();
      Library library = Library.forFiles();
      library.check();
      engine = library.failure() == null ? JniEngine.bind() : NioEngine.create();
    }
    return engine;
  }
}
