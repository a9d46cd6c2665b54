package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.lines;
import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.readProc;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.ScanOptions;
import dev.nulpad.changes.TrackerTest.ForBothTrackers;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Waiting for a change, and what a tracker leaves behind. */
@Tag("any-jvm")
class AwaitTest {
  @TempDir Path dir;

  /** A thread that is asleep in {@code await} by the time it is made. */
  static final class Waiting {
    final Thread thread;
    private final FutureTask<Changes> task;

    Waiting(Follower build) throws InterruptedException {
      Snapshot before = build.last;
      task = new FutureTask<>(() -> build.tracker.await(before, ChronoUnit.FOREVER.getDuration()));
      thread = new Thread(task);
      thread.setDaemon(true);
      thread.start();
      await(() -> task.isDone() || isAsleep());
    }

    private boolean isAsleep() {
      return Arrays.stream(thread.getStackTrace())
          .anyMatch(
              frame ->
                  frame.getClassName().endsWith("CountDownLatch")
                      || frame.getClassName().endsWith("Sleeper$Wait"));
    }

    List<String> result() throws Exception {
      return lines(task.get(1, TimeUnit.MINUTES));
    }

    Throwable failure() {
      return assertThrows(ExecutionException.class, this::result).getCause();
    }
  }

  @ForBothTrackers
  void itReturnsOnceSomethingDiffers(boolean watches) throws Exception {
    Path root = Files.createDirectory(dir.resolve("root"));
    try (Follower build = Follower.of(watches, root)) {
      assertTrue(build.tracker.await(build.last, Duration.ZERO).isEmpty());
      long start = System.nanoTime();
      assertTrue(build.tracker.await(build.last, Duration.ofMillis(30)).isEmpty());
      assertTrue(System.nanoTime() - start >= 30_000_000);
      assertThrows(
          IllegalArgumentException.class,
          () -> build.tracker.await(build.last, Duration.ofNanos(-1)));
      List<Waiting> all = List.of(new Waiting(build), new Waiting(build), new Waiting(build));
      Files.move(write(dir, "a", "one"), root.resolve("a"));
      // This question may take the event away from the others.
      build.expect("A a");
      for (Waiting waiting : all) {
        assertEquals(List.of("A a"), waiting.result());
      }
    }
  }

  @ForBothTrackers
  void anInterruptEndsOneWaitAndCloseEndsAll(boolean watches) throws Exception {
    Follower build = Follower.of(watches, dir);
    Waiting first = new Waiting(build);
    Waiting second = new Waiting(build);
    first.thread.interrupt();
    assertInstanceOf(InterruptedIOException.class, first.failure());
    build.expect();
    build.close();
    assertInstanceOf(ClosedChannelException.class, second.failure());
  }

  @Test
  @Tag("native")
  void aQuietWaitUsesNoProcessor() throws Exception {
    Path root = Files.createDirectory(dir.resolve("root"));
    try (Follower build = Follower.of(true, root)) {
      long thread = new Waiting(build).thread.getId();
      var threads = ManagementFactory.getThreadMXBean();
      // Some stretch must be free. Another program's mount may wake it in any one of them.
      for (int tries = 0; ; tries++) {
        long before = threads.getThreadCpuTime(thread);
        write(dir, "beside", "no concern of the tracker");
        Thread.sleep(250);
        if (before > 0 && threads.getThreadCpuTime(thread) == before) {
          break;
        }
        assertTrue(tries < 20, "it keeps waking up");
      }
    }
  }

  @Test
  @Tag("native")
  void aClosedOrForgottenTrackerLeavesNoDescriptor() throws Exception {
    write(dir, "a/b", "one");
    String watch = " ino:" + Long.toHexString((Long) Files.getAttribute(dir, "unix:ino")) + " ";
    Follower build = Follower.of(true, dir);
    Waiting waiting = new Waiting(build);
    assertEquals(1, descriptorsWith(watch));
    long wakeUps = descriptorsWith("eventfd-count");
    build.close();
    waiting.failure();
    assertEquals(0, descriptorsWith(watch));
    assertEquals(wakeUps - 1, descriptorsWith("eventfd-count"));

    watchAndForget(watch);
    await(
        () -> {
          System.gc();
          return descriptorsWith(watch) == 0;
        });
  }

  private void watchAndForget(String watch) throws IOException {
    ChangeTracker tracker = Follower.tracker(true, dir, ScanOptions.defaults());
    tracker.since(Snapshot.empty());
    assertEquals(1, descriptorsWith(watch));
    Reference.reachabilityFence(tracker);
  }

  static long descriptorsWith(String text) {
    return Arrays.stream(new File("/proc/self/fdinfo").list())
        .filter(number -> readProc("/proc/self/fdinfo/" + number).contains(text))
        .count();
  }
}
