package dev.nulpad.trees;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.helperThreads;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.randomTree;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("unix")
class ThreadsTest {
  @TempDir Path dir;

  @Test
  void helpersStartOnlyForLargeWorkAndEndWithTheCall() throws Exception {
    wideTree(dir, 100, 40);
    assertEquals(0, mostHelpers(FILES.withThreads(1), dir));
    // Time earns helpers, so a small call that loses its core may get one.
    await(() -> mostHelpers(FILES.withThreads(4), dir.resolve("d0/e0")) == 0);
    AtomicLong most = new AtomicLong();
    // A helper gets its name when it first runs, which a busy machine may put off.
    await(() -> most.accumulateAndGet(mostHelpers(FILES.withThreads(3), dir), Math::max) > 0);
    assertTrue(most.get() <= 2);
    // The kernel lists a thread for a moment after it has been joined.
    await(() -> helperThreads() == 0);
  }

  @Test
  @Tag("process")
  void threadsThatWaitOutnumberTheCoresButNeverALimit() throws Throwable {
    int cores = Runtime.getRuntime().availableProcessors();
    assumeTrue(cores < 16, "the cores alone would be enough");
    wideTree(dir.resolve("backing"), 20, 20);
    Mounts.with(
        dir,
        "fuse slow",
        point -> {
          await(() -> mostHelpers(FILES, point) > cores);
          assertEquals(2, mostHelpers(FILES.withThreads(3), point));
          assertEquals(0, mostHelpers(FILES.withThreads(1), point.resolve("d0")));
        });
  }

  @Test
  @Tag("process")
  void treesThatManyWaitingThreadsMakeAreWhole() throws Throwable {
    Path backing = dir.resolve("backing");
    Path source = Files.createDirectories(backing.resolve("source"));
    randomTree(source, new Random(1), 300);
    Map<String, String> original = snapshot(source);
    Layout.Builder links = Layout.builder();
    original.keySet().forEach(path -> links.symlink(path + "/link", path));
    Layout layout = links.build();
    FILES.withThreads(1).syncTree(dir + "/alone", layout);
    Map<String, String> expected = snapshot(dir.resolve("alone"));
    Mounts.with(
        dir,
        "fuse slow",
        point -> {
          FILES.copyTree(point + "/source", point + "/copy");
          FILES.syncTree(point + "/links", layout);
          assertEquals(expected.size(), FILES.syncTree(point + "/links", layout).kept());
        });
    assertEquals(original, snapshot(backing.resolve("copy")));
    assertEquals(expected, snapshot(backing.resolve("links")));
  }

  private static long mostHelpers(NativeFiles files, Path root) {
    AtomicLong most = new AtomicLong();
    try {
      await(() -> helperThreads() == 0);
      files.scan(
          root.toString(),
          ScanOptions.defaults()
              .withProgress(done -> most.accumulateAndGet(helperThreads(), Math::max)));
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
    return most.get();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void anInterruptEndsEveryBulkCall(int threads) throws Throwable {
    List<String> paths = wideTree(dir, 60, 50);
    List<String> links = paths.stream().map(path -> path + ".link").toList();
    NativeFiles files = FILES.withThreads(threads);
    List<Executable> calls =
        List.of(
            () -> files.statAll(paths),
            () -> files.scan(dir.toString()),
            () -> files.walk(dir.toString(), (path, type, stat) -> Action.CONTINUE),
            () -> files.symlinkAll(paths, links),
            () -> files.deleteTreesBelow(dir.toString()));
    for (Executable call : calls) {
      Thread[] caller = new Thread[1];
      Faults.interleave(
          Call.ANY,
          200,
          () -> {
            caller[0] = Thread.currentThread();
            assertThrows(InterruptedIOException.class, call);
            int made = Faults.calls();
            assertTrue(Faults.ownCalls() < 450, Faults.ownCalls() + " calls");
            assertThrows(InterruptedIOException.class, call);
            assertEquals(made, Faults.calls());
            assertTrue(Thread.interrupted());
          },
          () -> caller[0].interrupt());
      assertEquals(List.of(), openDescriptors(dir));
    }
  }

  @Test
  void anInterruptOrAnExceptionStopsRunningHelpers() throws Exception {
    wideTree(dir, 100, 40);
    NativeFiles files = FILES.withThreads(4);
    assertThrows(
        InterruptedIOException.class,
        () ->
            files.scan(
                dir.toString(),
                ScanOptions.defaults()
                    .withProgress(
                        done -> {
                          if (done >= 576) {
                            Thread.currentThread().interrupt();
                          }
                        })));
    assertTrue(Thread.interrupted());
    assertThrows(
        ArithmeticException.class,
        () ->
            files.scan(
                dir.toString(),
                ScanOptions.defaults()
                    .withProgress(done -> Math.floorDiv(1, done >= 576 ? 0 : 1))));
    assertEquals(List.of(), openDescriptors(dir));
    await(() -> helperThreads() == 0);
  }

  @Test
  void moreBlockedCallersThanBuffersAllGoOn() throws Throwable {
    List<FutureTask<Void>> readers = new ArrayList<>();
    for (int i = 0; i < 150; i++) {
      String pipe = dir + "/pipe" + i;
      Support.mkfifo(pipe);
      readers.add(start(() -> assertArrayEquals(bytes(pipe), FILES.readAllBytes(pipe))));
    }
    for (int i = readers.size() - 1; i >= 0; i--) {
      FILES.write(dir + "/pipe" + i, bytes(dir + "/pipe" + i));
      finish(readers.get(i));
    }
  }
}
