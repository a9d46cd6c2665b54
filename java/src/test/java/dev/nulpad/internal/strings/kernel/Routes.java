package dev.nulpad.internal.strings.kernel;

import org.junit.jupiter.api.function.Executable;

/** Lets tests outside this package see and choose the route that strings take. */
public final class Routes {
  public static final int WORK_BEFORE_LINKING = Route.WORK_BEFORE_LINKING;

  private Routes() {}

  /** Runs {@code body} once on each route that this JVM has. */
  public static void each(Executable body) throws Throwable {
    Route.link();
    int best = Route.current;
    boolean decodes = Route.decodes;
    try {
      for (int route = Route.JDK; route <= best; route++) {
        Route.current = route;
        Route.decodes = decodes && route >= Route.STAGED;
        body.execute();
      }
    } catch (AssertionError failure) {
      throw new AssertionError("On route " + Route.current + ": " + failure.getMessage(), failure);
    } finally {
      Route.current = best;
      Route.decodes = decodes;
    }
  }
}
