package dev.nulpad;

import java.io.InterruptedIOException;
import java.util.function.LongConsumer;

/** What a bulk call asks, on the calling thread, whether to go on. */
final class Watch {
  private final LongConsumer progress;

  private Watch(LongConsumer progress) {
    this.progress = progress;
  }

  /** Throws before any work is done if the thread is interrupted. {@code progress} may be null. */
  static Watch start(LongConsumer progress) throws InterruptedIOException {
    checkInterrupt();
    return new Watch(progress);
  }

  static void checkInterrupt() throws InterruptedIOException {
    if (Thread.currentThread().isInterrupted()) {
      throw Failures.interrupted();
    }
  }

  /** Called by {@code jvm.rs}. An exception also ends the call. */
  boolean proceed(long entriesDone) {
    if (progress != null) {
      progress.accept(entriesDone);
    }
    return !Thread.currentThread().isInterrupted();
  }
}
