package dev.nulpad;

import java.util.Locale;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;

/** Names each test class as it ends. */
public final class ClassReporter implements TestExecutionListener {
  private long started;
  private int passed;
  private int failed;
  private int skipped;

  @Override
  public void executionStarted(TestIdentifier test) {
    if (isClass(test)) {
      started = System.nanoTime();
      passed = failed = skipped = 0;
    }
  }

  @Override
  public synchronized void executionFinished(TestIdentifier test, TestExecutionResult result) {
    switch (result.getStatus()) {
      case SUCCESSFUL -> passed += test.isTest() ? 1 : 0;
      case ABORTED -> skipped++;
      default -> failed++;
    }
    if (isClass(test)) {
      System.out.printf(
          Locale.ROOT,
          "%-22s %6.1f s  %3d ok%s%s%n",
          test.getDisplayName(),
          (System.nanoTime() - started) / 1e9,
          passed,
          skipped == 0 ? "" : ", " + skipped + " skipped",
          failed == 0 ? "" : ", " + failed + " FAILED");
    }
  }

  private static boolean isClass(TestIdentifier test) {
    return test.getSource().orElse(null) instanceof ClassSource;
  }
}
