package dev.nulpad.trees;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.helperThreads;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.nulpad.FileType;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.Stat;
import dev.nulpad.TreeVisitor;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.files.ContentsTest;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;

/** Progress callbacks and visitors that throw anything at all, or take their time. */
@Tag("unix")
@Tag("any-jvm")
class CallbackTest {
  @TempDir Path dir;

  /** Throws a checked exception without declaring it, as Kotlin does. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> Action raise(Throwable thrown) throws T {
    throw (T) thrown;
  }

  /** Among them are those that a back end handles when they come from the system. */
  private List<Throwable> throwables() {
    return List.of(
        new Throwable(),
        new IOException("Permission denied"),
        new NoSuchFileException(dir + "/absent"),
        new ClosedByInterruptException(),
        new SecurityException());
  }

  private static void assertComesOut(Throwable own, Executable call, String name) {
    assertSame(own, assertThrows(Throwable.class, call, name), name);
    assertFalse(Thread.interrupted(), name);
  }

  /** Each call reads {@code source}, or works on {@code work}, which is a copy of it. */
  private Map<String, ThrowingConsumer<NativeFiles>> calls(List<String> paths) {
    String source = dir + "/source";
    String work = dir + "/work";
    List<String> links = paths.stream().map(path -> work + "/link" + path).toList();
    Layout.Builder copies = Layout.builder();
    paths.forEach(path -> copies.copy(path.substring(source.length() + 1), path));
    Map<String, ThrowingConsumer<NativeFiles>> calls = new LinkedHashMap<>();
    calls.put("statAll", files -> files.statAll(paths));
    calls.put("scan", files -> files.scan(source));
    calls.put("glob", files -> files.glob(source, Glob.ant(List.of("**"), List.of())));
    calls.put("walk", files -> files.walk(source, (path, type, stat) -> Action.CONTINUE));
    calls.put("symlinkAll", files -> files.symlinkAll(paths, links));
    calls.put("copyTree", files -> files.copyTree(source, work, REPLACE_EXISTING));
    calls.put("sync that keeps", files -> files.syncTree(work, copies.build()));
    calls.put("sync that removes", files -> files.syncTree(work, Layout.builder().build()));
    calls.put("deleteTreesBelow", files -> files.deleteTreesBelow(work));
    calls.put("deleteTree", files -> files.deleteTree(work));
    return calls;
  }

  @Test
  void whatProgressThrowsComesOutOfEveryCall() throws Exception {
    List<String> paths = wideTree(dir.resolve("source"), 4, 40);
    for (Map.Entry<String, ThrowingConsumer<NativeFiles>> call : calls(paths).entrySet()) {
      for (Throwable own : throwables()) {
        if (!Files.exists(dir.resolve("work")) || FILES.scan(dir + "/work").size() < paths.size()) {
          FILES.copyTree(dir + "/source", dir + "/work", REPLACE_EXISTING);
        }
        AtomicInteger reports = new AtomicInteger();
        NativeFiles files =
            FILES.withProgress(
                done -> {
                  reports.incrementAndGet();
                  raise(own);
                });
        assertComesOut(own, () -> call.getValue().accept(files), call.getKey());
        assertEquals(1, reports.get(), call.getKey());
        assertEquals(List.of(), openDescriptors(dir), call.getKey());
      }
    }
  }

  @Test
  void andOutOfEachStageOfAMoveAcrossFileSystems() throws Throwable {
    withOwnMounts(
        () -> {
          mount(dir, dir.resolve("near"), 0);
          mount(dir, dir.resolve("far"), 0);
          IOException own = new IOException("Permission denied");
          boolean hasThrown = true;
          for (int stage = 1; hasThrown; stage *= 2) {
            Path source = dir.resolve("near/" + stage);
            Path target = dir.resolve("far/" + stage);
            wideTree(source, 2, 40);
            Files.write(source.resolve("large"), ContentsTest.randomBytes(200_000));
            Map<String, String> whole = snapshot(source);
            AtomicInteger left = new AtomicInteger(stage);
            NativeFiles files =
                FILES.withProgress(
                    done -> {
                      if (left.decrementAndGet() == 0) {
                        raise(own);
                      }
                    });
            try {
              files.move(source.toString(), target.toString());
              assertTrue(left.get() > 0 && stage > 1);
              hasThrown = false;
            } catch (IOException thrown) {
              assertSame(own, thrown);
            }
            assertEquals(whole, snapshot(Files.exists(target) ? target : source));
          }
        });
  }

  @Test
  void helpersHaveStoppedWhenACheckedExceptionComesOut() throws Exception {
    wideTree(dir, 60, 50);
    Exception own = new Exception();
    NativeFiles files =
        FILES
            .withThreads(4)
            .withProgress(
                done -> {
                  if (done >= 600) {
                    raise(own);
                  }
                });
    assertComesOut(own, () -> files.deleteTreesBelow(dir.toString()), "delete");
    assertEquals(List.of(), openDescriptors(dir));
    int left = FILES.withThreads(1).scan(dir.toString()).size();
    await(() -> helperThreads() == 0);
    assertEquals(left, FILES.scan(dir.toString()).size());
  }

  @Test
  void whatAVisitorThrowsComesOut() throws IOException {
    touch(dir, "a/b");
    Support.link(dir.resolve("a/loop"), Path.of("."));
    for (Throwable own : throwables()) {
      assertComesOut(
          own, () -> FILES.walk(dir.toString(), (path, type, stat) -> raise(own)), "visit");
      TreeVisitor failing =
          new TreeVisitor() {
            @Override
            public Action visit(String path, FileType type, Stat stat) {
              return Action.CONTINUE;
            }

            @Override
            public void failed(IOException loop) {
              raise(own);
            }
          };
      ScanOptions following = ScanOptions.defaults().withFollowLinks(true);
      assertComesOut(own, () -> FILES.walk(dir.toString(), following, failing), "failed");
      assertEquals(List.of(), openDescriptors(dir));
    }
  }

  @Test
  void aCallbacksOwnTimeIsNoSlowEntry() throws IOException {
    assumeFalse(Boolean.getBoolean("test.emulated"), "there entries really are slow");
    List<String> paths = Collections.nCopies(1500, touch(dir, "file"));
    AtomicInteger reports = new AtomicInteger();
    // The first pause is longer than any run of quick entries between two looks at the clock.
    FILES
        .withThreads(1)
        .withProgress(
            done -> LockSupport.parkNanos(reports.incrementAndGet() == 1 ? 10_000_000 : 1_000_000))
        .statAll(paths);
    // One for every 64 entries, and one each time that a busy machine takes the core away.
    assertTrue(reports.get() >= 23 && reports.get() < 300, reports + " reports");
  }
}
