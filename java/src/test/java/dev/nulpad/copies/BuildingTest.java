package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.usedHeap;
import static dev.nulpad.support.Support.wideTree;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.SyncResult;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Trees;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What copies and syncs share: swaps, interrupts, progress, depth and size. */
@Tag("unix")
@Tag("any-jvm")
class BuildingTest {
  @TempDir Path dir;

  private List<Executable> calls(NativeFiles files, Layout layout) {
    return List.of(
        () -> files.copyTree(dir + "/source", dir + "/out", REPLACE_EXISTING, COPY_ATTRIBUTES),
        () -> files.syncTree(dir + "/out", layout));
  }

  private void swap(Path keep) throws IOException {
    if (Files.isDirectory(dir.resolve("out/victim"), NOFOLLOW_LINKS)) {
      Files.move(dir.resolve("out/victim"), dir.resolve("aside"));
      Files.createSymbolicLink(dir.resolve("out/victim"), keep);
    }
  }

  private void startAgain() throws IOException {
    FILES.deleteTree(dir + "/out");
    FILES.deleteTree(dir + "/aside");
    touch(dir, "out/victim/file");
  }

  @Test
  void aDirectorySwappedForALinkBeforeAnySystemCallLeadsNowhere() throws Throwable {
    touch(dir, "source/victim/sub/new");
    touch(dir, "source/victim/file");
    Path keep = Path.of(touch(dir, "keep/file")).getParent();
    Map<String, String> before = Trees.describe(keep);
    for (Executable call :
        calls(FILES.withThreads(1), Layout.builder().emptyFile("victim/sub/new").build())) {
      startAgain();
      Faults.run(call);
      for (int calls = Faults.calls(), moment = 0; moment < calls; moment++) {
        startAgain();
        Faults.interleave(
            Faults.Call.ANY, moment, () -> CopyTreeTest.outcome(call), () -> swap(keep));
        assertEquals(before, Trees.describe(keep));
      }
    }
  }

  @Test
  void norDoesOneThatIsSwappedWhileItIsFilled() throws Throwable {
    Layout.Builder layout = Layout.builder();
    for (int i = 0; i < 300; i++) {
      layout.symlink("victim/d" + i + "/link", touch(dir, "source/victim/d" + i + "/file"));
    }
    Path keep = Path.of(touch(dir, "keep/file")).getParent();
    Map<String, String> before = Trees.describe(keep);
    NativeFiles files =
        FILES
            .withThreads(1)
            .withProgress(
                done -> {
                  if (new File(dir + "/out/victim").list().length > 10) {
                    assertEquals("done", CopyTreeTest.outcome(() -> swap(keep)));
                  }
                });
    for (Executable call : calls(files, layout.build())) {
      startAgain();
      call.execute();
      assertTrue(rawNames(dir.resolve("aside")).size() >= 300);
      assertEquals(before, Trees.describe(keep));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void anInterruptEndsThemAndLeavesNoTemporaryFile(int threads) throws Throwable {
    Layout.Builder layout = Layout.builder();
    wideTree(dir.resolve("source"), 40, 50)
        .forEach(file -> layout.copy(file.substring(dir.toString().length() + 1), file));
    Thread caller = Thread.currentThread();
    NativeFiles files =
        FILES
            .withThreads(threads)
            .withProgress(
                done -> {
                  assertSame(caller, Thread.currentThread());
                  if (Files.exists(dir.resolve("out"))) {
                    caller.interrupt();
                  }
                });
    for (Executable call : calls(files, layout.build())) {
      assertThrows(InterruptedIOException.class, call);
      assertTrue(Thread.interrupted());
      assertTrue(
          snapshot(dir.resolve("out")).keySet().stream()
              .noneMatch(path -> path.contains(".nulpad")));
      assertEquals(List.of(), openDescriptors(dir));
      FILES.deleteTree(dir + "/out");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "nio"})
  @Tag("process")
  @Tag("concurrent")
  void anyDepthNeedsFewDescriptorsAndAMillionEntriesNoObjects(String backend) throws Exception {
    try {
      deepTree(dir.resolve("source"), 2200);
      Child.scenario(
          dir,
          BuildingTest.class,
          "deepAndLarge",
          "sh",
          "-c",
          "ulimit -n 256 && exec \"$@\"",
          "sh",
          Child.JAVA,
          "-Xss256k",
          "-Xmx160m",
          "-XX:+UseSerialGC",
          // Or a full collection may leave garbage, which would count as used.
          "-XX:MarkSweepAlwaysCompactCount=1",
          "-Dnulpad.backend=" + backend);
    } finally {
      FILES.deleteTreesBelow(dir.toString());
    }
  }

  static void deepAndLarge(Path dir) throws IOException {
    FILES.copyTree(dir + "/source", dir + "/out");
    assertEquals(6600, FILES.scan(dir + "/out").size());
    SyncResult result =
        FILES.syncTree(
            dir + "/out", Layout.builder().symlink("d/".repeat(2300) + "link", "x").build());
    assertEquals(
        List.of(2200L, 101L, 4400L), List.of(result.kept(), result.made(), result.removed()));
    if (isNative()) {
      long before = usedHeap();
      Layout.Builder builder = Layout.builder();
      for (int i = 0; i < 1_000_000; i++) {
        builder.symlink("d" + i / 1000 + "/f" + (1000 + i % 1000), "0123456789");
      }
      Layout layout = builder.build();
      builder = null;
      assertTrue(usedHeap() - before < 1_000_000 * (15 + 16));
      Reference.reachabilityFence(layout);
    }
  }
}
