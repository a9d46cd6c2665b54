package dev.nulpad.faults;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.FileType;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeChannel;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Child;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Fails the shipped library's allocations at {@code malloc} itself: see {@code scarcity.c}. */
@Tag("process")
@Tag("concurrent")
class ScarceMemoryTest {
  private static final long UNLIMITED = Long.MAX_VALUE;

  @TempDir Path dir;

  /** Lets that many more allocations succeed. Returns what was left, or minus those that failed. */
  private static native long swapAllocationsLeft(long left);

  private void withScarceMemory(String method) throws Exception {
    Child.scenario(dir, ScarceMemoryTest.class, method, "env", "LD_PRELOAD=" + shim(), Child.JAVA);
  }

  private static String shim() {
    return Child.testNative("libscarcity.so");
  }

  @Test
  void convertingAPathAllocatesNoNativeMemory() throws Exception {
    withScarceMemory("countAllocations");
  }

  static void countAllocations(Path dir) throws IOException {
    System.load(shim());
    assertTrue(FILES.exists(dir.toString()));
    swapAllocationsLeft(1000);
    for (String name : List.of("a/", "\u00E9/", "\u6F22/", "\uD83C\uDF35/")) {
      assertFalse(FILES.exists(dir + "/" + name.repeat(3900 / bytes(name).length)));
    }
    assertEquals(1000, swapAllocationsLeft(1000));
    FILES.readdir(dir.toString());
    FILES.realpath(dir.toString());
    assertTrue(swapAllocationsLeft(UNLIMITED) < 1000);
  }

  @Test
  void runningOutOfNativeMemoryAtAnyPointIsSurvived() throws Exception {
    withScarceMemory("outOfMemory");
  }

  static void outOfMemory(Path dir) throws Throwable {
    System.load(shim());
    List<String> paths = wideTree(dir.resolve("t"), 30, 50);
    String large = Files.write(dir.resolve("large"), new byte[100_000]).toString();
    NativeFiles files = FILES.withThreads(3);
    Errno.ENOMEM.code();
    Executable nothing = () -> {};
    sweep(
        dir,
        nothing,
        () ->
            assertEquals(
                1535,
                files
                    .scan(
                        dir + "/t",
                        ScanOptions.defaults()
                            .withSorted(true)
                            .withSkippedDirectories(List.of("x")))
                    .size()));
    sweep(dir, nothing, () -> assertEquals(FileType.FILE, files.statAll(paths).type(1499)));
    sweep(dir, nothing, () -> files.walk(dir + "/t/d0", (path, type, stat) -> Action.CONTINUE));
    sweep(dir, nothing, () -> assertEquals(100_000, files.readAllBytes(large).length));
    Glob glob = Glob.ant(List.of("d0/e?/*1"), List.of("**/f2?"));
    sweep(dir, nothing, () -> assertEquals(8, files.glob(dir + "/t", glob).size()));
    sweep(dir, nothing, () -> files.copyTree(dir + "/t", dir + "/doomed", glob, COPY_ATTRIBUTES));
    Layout layout = Layout.builder().copy("a/copy", large).symlink("link", "a").build();
    sweep(dir, () -> touch(dir, "doomed/old/file"), () -> files.syncTree(dir + "/doomed", layout));
    sweep(dir, nothing, () -> files.copy(large, dir + "/copy"));
    sweep(dir, nothing, () -> files.writeAtomically(large, new byte[100_000]));
    sweep(dir, nothing, () -> assertEquals(large, files.realpath(large)));
    sweep(
        dir,
        nothing,
        () ->
            files.mkdirs(
                dir + "/doomed/" + "d/".repeat(200) + files.readdir(dir + "/t").size(), 0777));
    sweep(
        dir,
        nothing,
        () -> {
          try (NativeChannel channel = files.newByteChannel(large)) {
            assertEquals(1000, channel.read(ByteBuffer.allocate(1000)));
          }
        });
    sweep(
        dir,
        () ->
            files.symlinkAll(
                paths.subList(0, 700),
                paths.subList(0, 700).stream()
                    .map(path -> path.replace("/t/", "/doomed/"))
                    .toList()),
        () -> files.deleteTree(dir + "/doomed"));
    assertEquals(Set.of("t", "large", "copy"), rawNames(dir));
  }

  /**
   * Fails every allocation from the first on, then from the second on, until the call needs no
   * more. Each attempt is the first call of a new thread.
   */
  private static void sweep(Path dir, Executable prepare, Executable call) throws Throwable {
    AtomicInteger failures = new AtomicInteger();
    AtomicLong left = new AtomicLong(-1);
    for (AtomicLong allowed = new AtomicLong(); left.get() < 0; allowed.incrementAndGet()) {
      prepare.execute();
      Support.onThread(
          () -> {
            swapAllocationsLeft(allowed.get());
            try {
              call.execute();
            } catch (OutOfMemoryError expected) {
              failures.incrementAndGet();
            } finally {
              left.set(swapAllocationsLeft(UNLIMITED));
            }
          });
      assertEquals(List.of(), openDescriptors(dir));
      FILES.deleteTree(dir + "/doomed");
    }
    assertTrue(failures.get() > 0);
  }
}
