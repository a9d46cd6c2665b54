package dev.nulpad.support;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.UniqueId;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;

/** Names each test class as it ends. */
public final class ClassReporter implements TestExecutionListener {
  private final Map<UniqueId.Segment, Tally> running = new HashMap<>();

  private static final class Tally {
    final long started = System.nanoTime();
    int passed;
    int failed;
    int skipped;
  }

  @Override
  public synchronized void executionStarted(TestIdentifier test) {
    if (isClass(test)) {
      running.put(classOf(test), new Tally());
    }
  }

  @Override
  public synchronized void executionFinished(TestIdentifier test, TestExecutionResult result) {
    Tally tally = running.get(classOf(test));
    if (tally == null) {
      return;
    }
    switch (result.getStatus()) {
      case SUCCESSFUL -> tally.passed += test.isTest() ? 1 : 0;
      case ABORTED -> tally.skipped++;
      default -> tally.failed++;
    }
    if (isClass(test)) {
      System.out.printf(
          Locale.ROOT,
          "%-22s %6.1f s  %3d ok%s%s%n",
          test.getDisplayName(),
          (System.nanoTime() - tally.started) / 1e9,
          tally.passed,
          tally.skipped == 0 ? "" : ", " + tally.skipped + " skipped",
          tally.failed == 0 ? "" : ", " + tally.failed + " FAILED");
    }
  }

  /** The segment after the engine's, or null for the engine itself. */
  private static UniqueId.Segment classOf(TestIdentifier test) {
    return test.getUniqueIdObject().getSegments().stream().skip(1).findFirst().orElse(null);
  }

  private static boolean isClass(TestIdentifier test) {
    return test.getSource().orElse(null) instanceof ClassSource;
  }
}
