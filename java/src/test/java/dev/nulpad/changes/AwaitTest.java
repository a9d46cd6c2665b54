package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.lines;
import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.IS_WINDOWS;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.readProc;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.TrackerTest.ForBothTrackers;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.ref.Reference;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Waiting for a change, and what a tracker leaves behind. */
@Tag("any-jvm")
class AwaitTest {
  private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

  @TempDir Path dir;

  /** A thread that is asleep in {@code await} by the time it is made. */
  static final class Waiting {
    final Thread thread;
    private final FutureTask<Changes> task;

    Waiting(Follower build) throws InterruptedException {
      this(() -> build.tracker.await(build.last, FOREVER));
    }

    Waiting(Callable<Changes> call) throws InterruptedException {
      task = new FutureTask<>(call);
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

  @ForBothTrackers
  void aSaveByRenameIsOneModification(boolean watches) throws Exception {
    Path file = write(dir, "a", "one");
    Duration quiet = Duration.ofMillis(500);
    try (Follower build = Follower.of(watches, dir)) {
      Path backup = Files.move(file, dir.resolve("a~"));
      // It has seen the first half by the time it sleeps.
      Waiting waiting = new Waiting(() -> build.tracker.await(build.last, FOREVER, quiet));
      write(dir, "a", "two");
      long lastChange = System.nanoTime();
      Files.delete(backup);
      assertEquals(List.of("M a"), waiting.result());
      assertTrue(System.nanoTime() - lastChange >= quiet.toNanos());
      assertThrows(
          IllegalArgumentException.class,
          () -> build.tracker.await(build.last, FOREVER, Duration.ofNanos(-1)));
    }
  }

  @ForBothTrackers
  void aTreeThatNeverGoesQuietIsAnsweredAtTheTimeout(boolean watches) throws Throwable {
    try (Follower build = Follower.of(watches, dir)) {
      write(dir, "log", "");
      AtomicBoolean isOver = new AtomicBoolean();
      FutureTask<Void> writer =
          start(
              () -> {
                for (int line = 0; !isOver.get(); line++) {
                  write(dir, "log", "line " + line);
                  Thread.sleep(1);
                }
              });
      try {
        long start = System.nanoTime();
        assertEquals(
            List.of("A log"),
            lines(build.tracker.await(build.last, Duration.ofMillis(150), FOREVER)));
        assertTrue(System.nanoTime() - start >= 150_000_000);
      } finally {
        isOver.set(true);
        finish(writer);
      }
    }
  }

  @ForBothTrackers
  void withAQuietPeriodItWaitsForAMissingRoot(boolean watches) throws Exception {
    Path root = write(dir, "above/root/a", "one").getParent();
    ScanOptions all = ScanOptions.defaults();
    ScanOptions some = all.withGitignore(true).withGlob(Glob.ant(List.of("a", "b"), List.of()));
    for (ScanOptions options : List.of(all, some)) {
      String path = FILES.fromPath(root) + (options == all ? "" : "/");
      try (ChangeTracker tracker =
          watches
              ? ChangeTracker.watching(FILES, path, options)
              : ChangeTracker.scanning(FILES, path, options)) {
        Snapshot before = tracker.since(Snapshot.emptyWithDigests()).snapshot();
        Path away = Files.move(root.getParent(), dir.resolve("away"));
        Duration brief = Duration.ofMillis(20);
        assertThrows(NoSuchFileException.class, () -> tracker.await(before, brief, brief));
        // For a while, a file is in its place. Windows could not remove it while it is looked at.
        write(dir, IS_WINDOWS ? "above/other" : "above/root", "");
        Waiting waiting = new Waiting(() -> tracker.await(before, FOREVER, brief));
        FILES.deleteTree(root.getParent());
        write(away, "root/b", "one");
        Files.move(away, root.getParent());
        assertEquals(List.of("A b"), waiting.result());
        Files.delete(root.resolve("b"));
      }
    }
  }

  /** With mounts of its own, so that no other program's can wake it. */
  @Test
  @Tag("native")
  void aWaitWithNoEventNeverWakes() throws Throwable {
    Path root = Files.createDirectory(dir.resolve("root"));
    withOwnMounts(
        () -> {
          try (Follower build = Follower.of(true, root)) {
            AtomicReference<Path> task = new AtomicReference<>();
            new Waiting(
                () -> {
                  task.set(Path.of("/proc/thread-self").toRealPath());
                  return build.tracker.await(build.last, FOREVER);
                });
            await(() -> readProc(task.get() + "/wchan").contains("poll"));
            String switches = readProc(task.get() + "/status").replaceAll("(?s).*\nvoluntary", "");
            write(dir, "beside", "no concern of the tracker");
            Thread.sleep(250);
            assertEquals(
                switches, readProc(task.get() + "/status").replaceAll("(?s).*\nvoluntary", ""));
          }
        });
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
