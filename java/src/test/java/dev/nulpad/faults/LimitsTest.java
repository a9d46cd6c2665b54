package dev.nulpad.faults;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.allocatedBy;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.directBytes;
import static dev.nulpad.support.Support.memoryStatus;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.onThread;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.usedHeap;
import static dev.nulpad.support.Support.wideTree;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Encoding;
import dev.nulpad.Errno;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Probe;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Each documented limit, from both sides, in a JVM with capped memory. */
@Tag("process")
@Tag("concurrent")
@Tag("slow")
public class LimitsTest {
  private static final int GIB = 1 << 30;

  @TempDir Path dir;

  private void inJvm(String method, Object... launcher) throws Exception {
    Child.scenario(dir, LimitsTest.class, method, launcher);
  }

  @Test
  void aHugeStringIsRefusedAtOnce() throws Exception {
    inJvm("hugePath", Child.JAVA, "-Xmx600m", "-XX:+UseG1GC", "-XX:MaxDirectMemorySize=1m");
  }

  static void hugePath(Path dir) throws Throwable {
    String huge = "x".repeat(500_000_000);
    Executable calls =
        () -> {
          for (Executable call :
              List.<Executable>of(
                  () -> FILES.statOrNull(huge),
                  () -> FILES.rename(dir + "/a", huge),
                  () -> FILES.scan(huge),
                  () -> FILES.deleteTree(huge),
                  () -> FILES.newInputStream(huge),
                  () -> FILES.symlinkAll(List.of("a"), List.of(huge)))) {
            assertTrue(assertErrno(Errno.ENAMETOOLONG, call).getMessage().length() < 300);
          }
          assertEquals(Errno.ENAMETOOLONG, FILES.statAll(List.of(huge)).error(0));
        };
    calls.execute();
    assertTrue(allocatedBy(calls) < 100_000);
  }

  @Test
  void aNativeStringHoldsOneGibibyte() throws Exception {
    inJvm("gibibyte", Child.JAVA, "-Xmx1200m", "-XX:+UseG1GC", "-XX:MaxDirectMemorySize=1100m");
  }

  static void gibibyte(Path dir) {
    long before = directBytes();
    assertThrows(IllegalArgumentException.class, () -> NativeString.ofBytes(new byte[GIB + 1]));
    assertThrows(
        IllegalArgumentException.class, () -> NativeString.of("\u00E9".repeat(GIB / 2 + 1)));
    assertTrue(directBytes() - before < 100_000);
    NativeString largest = NativeString.of("\u00E9".repeat(GIB / 2));
    assertEquals(GIB, Probe.strlen(largest.address()));
    assertThrows(IllegalArgumentException.class, () -> largest.resolve(NativeString.of("a")));
    assertTrue(
        assertErrno(Errno.ENAMETOOLONG, () -> FILES.stat(largest)).getMessage().length() < 300);
  }

  @Test
  @Tag("soak")
  void aListHoldsAsManyStringsAsArgvCanPointTo() throws Exception {
    inJvm("longestList", Child.JAVA, "-Xmx1g", "-XX:MaxDirectMemorySize=4200m");
  }

  static void longestList(Path dir) {
    int limit = 268_435_454;
    NativeStrings list = new NativeStrings(Encoding.UTF_8);
    while (list.size() < limit - 1) {
      list.appendAll(Collections.nCopies(Math.min(1_000_000, limit - 1 - list.size()), ""));
    }
    list.append("last");
    assertThrows(IllegalArgumentException.class, () -> list.append(""));
    assertEquals("last;", Probe.join(list.argv() + 8L * (limit - 1)));
    assertEquals(limit, list.size());
  }

  @Test
  void aFileTooLargeForAnArrayIsRefused() throws Exception {
    inJvm("hugeFile", Child.JAVA, "-Xmx64m");
  }

  static void hugeFile(Path dir) throws IOException {
    String sparse = touch(dir, "sparse");
    FILES.truncate(sparse, Integer.MAX_VALUE - 7);
    assertContains(
        assertThrows(OutOfMemoryError.class, () -> FILES.readAllBytes(sparse)).getMessage(),
        "too large for an array");
    FILES.truncate(sparse, Integer.MAX_VALUE - 8);
    assertContains(
        assertThrows(OutOfMemoryError.class, () -> FILES.readAllBytes(sparse)).getMessage(),
        "heap");
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  void fiveThousandLevelsNeedFewDescriptorsAndLittleStack() throws Exception {
    try {
      deepTree(dir.resolve("deep"), 5000);
      wideTree(dir.resolve("deep"), 300, 5);
      inJvm(
          "deep",
          "sh",
          "-c",
          "ulimit -n 128 && exec \"$@\"",
          "sh",
          Child.JAVA,
          "-Xss256k",
          "-Xmx64m");
    } finally {
      FILES.deleteTreesBelow(dir.toString());
    }
  }

  static void deep(Path dir) throws IOException {
    int levels = Integer.getInteger("levels", 5000);
    String root = dir + "/deep";
    int entries = 3 * levels + 1805;
    for (int threads : new int[] {1, 2, 1000}) {
      Tree tree = FILES.withThreads(threads).scan(root, ScanOptions.defaults().withSorted(true));
      assertEquals(List.of(entries, List.of()), List.of(tree.size(), tree.errors()));
      assertEquals("d/".repeat(levels) + "a0", tree.path(2 * levels - 1));
    }
    AtomicInteger visited = new AtomicInteger();
    FILES.walk(root, (path, type, stat) -> visited.incrementAndGet() > 0 ? Action.CONTINUE : null);
    assertEquals(entries, visited.get());
    FILES.withThreads(1000).deleteTree(root);
    assertEquals(Set.of(), rawNames(dir));
  }

  @Test
  void aFullStackGivesStackOverflowError() throws Exception {
    inJvm("fullStack", Child.JAVA, "-Xss256k");
  }

  /** Makes the calls with the largest native frames at every depth, from the very deepest up. */
  static void fullStack(Path dir) throws Throwable {
    List<String> paths = wideTree(dir.resolve("t"), 1, 70);
    FILES.symlink("t", dir + "/\u6F22");
    String wide = dir + "/\u6F22";
    Executable calls =
        () -> {
          FILES.rename(wide, wide);
          assertEquals(72, FILES.scan(wide).size());
          assertEquals(70, FILES.statAll(paths).size());
        };
    calls.execute();
    AtomicInteger successes = new AtomicInteger();
    onThread(() -> descend(calls, successes));
    assertEquals(20, successes.get());
    assertEquals(List.of(), openDescriptors(dir));
  }

  private static void descend(Executable calls, AtomicInteger successes) throws Throwable {
    try {
      descend(calls, successes);
    } catch (StackOverflowError tooDeep) {
      // The frames above try again, with more room.
    }
    if (successes.get() < 20) {
      calls.execute();
      successes.incrementAndGet();
    }
  }

  @Test
  void packedStringsAreSmallAndTheirMemoryReturns() throws Exception {
    inJvm(
        "packedStrings", Child.JAVA, "-Xmx64m", "-XX:+UseSerialGC", "-XX:MaxDirectMemorySize=130m");
  }

  static void packedStrings(Path dir) throws InterruptedException {
    // 100 bytes get the most padding. A second list fits only if the first one's memory returns.
    for (int length : new int[] {100, 96}) {
      long before = usedHeap();
      // Direct buffers are freed on another thread.
      Support.await(() -> directBytes() < 1_000_000);
      NativeStrings list =
          NativeStrings.of(Encoding.UTF_8, Collections.nCopies(1_000_000, "x".repeat(length)));
      long beyondContents = usedHeap() - before + directBytes() - 1_000_000L * length;
      assertTrue(beyondContents < 16_000_000, beyondContents + " bytes");
      assertEquals(length, list.get(999_999).length());
      list = null;
    }
  }

  @Test
  void aTreeIsCompactAndAWalkHoldsNothing() throws Exception {
    inJvm("treeMemory", Child.JAVA, "-Xmx32m", "-XX:+UseSerialGC");
  }

  /** Links make a tree of many entries out of few files. */
  private static String manyEntries(Path dir, int thousands) throws IOException {
    Path real = Path.of(wideTree(dir.resolve("real"), 1, 999).get(0)).getParent();
    Path root = Files.createDirectory(dir.resolve("times" + thousands));
    for (int i = 0; i < thousands; i++) {
      Files.createSymbolicLink(root.resolve("l" + i), real);
    }
    return root.toString();
  }

  static void treeMemory(Path dir) throws IOException {
    String root = manyEntries(dir, 100);
    ScanOptions following = ScanOptions.defaults().withFollowLinks(true);
    long before = usedHeap();
    Tree tree = FILES.scan(root, following);
    long names = IntStream.range(0, tree.size()).map(i -> tree.name(i).length()).sum();
    long perEntry = (usedHeap() - before - names) / tree.size();
    assertEquals(100_000, tree.size());
    assertTrue(perEntry <= 95, perEntry + " bytes");

    long[] resident = new long[2];
    AtomicInteger visited = new AtomicInteger();
    for (int i = 100; i < 1000; i++) {
      Files.createSymbolicLink(Path.of(root, "l" + i), Files.readSymbolicLink(Path.of(root, "l0")));
    }
    FILES.walk(
        root,
        following,
        (path, type, stat) -> {
          if (visited.incrementAndGet() % 500_000 == 0) {
            resident[visited.get() / 500_000 - 1] = memoryStatus("VmRSS");
          }
          return Action.CONTINUE;
        });
    // Keeping the second half's attributes would take 40 MB.
    assertTrue(resident[1] > 0 && resident[1] - resident[0] < 10_000, Arrays.toString(resident));
  }

  @Test
  void runningOutOfHeapOrDirectMemoryIsSurvived() throws Exception {
    inJvm("outOfJavaMemory", Child.JAVA, "-Xmx24m", "-XX:MaxDirectMemorySize=8m");
  }

  static void outOfJavaMemory(Path dir) throws IOException {
    String root = manyEntries(dir, 400);
    assertContains(
        assertThrows(
                OutOfMemoryError.class,
                () -> FILES.scan(root, ScanOptions.defaults().withFollowLinks(true)))
            .getMessage(),
        "heap");
    assertContains(
        assertThrows(OutOfMemoryError.class, () -> FILES.statAll(Collections.nCopies(400_000, "/")))
            .getMessage(),
        "heap");
    List<String> many = Collections.nCopies(400_000, root);
    assertThrows(OutOfMemoryError.class, () -> FILES.statAll(many));
    NativeStrings list = NativeStrings.of(Encoding.UTF_8, List.of(root));
    assertContains(
        assertThrows(OutOfMemoryError.class, () -> list.appendAll(many)).getMessage(),
        "direct buffer");
    list.append(root);
    assertEquals(2, FILES.statAll(list).size());
    assertEquals(400, FILES.scan(root).size());
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  void collectionsGoOnWhileACallBlocks() throws Exception {
    for (String route : List.of("compact", "portable", "fused")) {
      for (String java : Child.jdks().values()) {
        inJvm("blockedCall", java, "-Xmx64m", "-XX:+UseSerialGC", "-Dnulpad.strings=" + route);
      }
    }
  }

  static void blockedCall(Path dir) throws Throwable {
    GarbageCollectorMXBean young = ManagementFactory.getGarbageCollectorMXBeans().get(0);
    Faults.interleave(
        Call.STAT,
        0,
        () -> assertNull(FILES.statOrNull(dir + "/\u6F22")),
        () -> {
          long before = young.getCollectionCount();
          byte[][] garbage = new byte[4][];
          for (int i = 0; i < 4000; i++) {
            garbage[i % 4] = new byte[100_000];
          }
          assertTrue(young.getCollectionCount() > before + 5);
        });
  }

  @Test
  void aHundredThousandEntriesNeedNoLocalReferences() throws Throwable {
    withOwnMounts(
        () -> {
          mount(dir, dir, 0);
          inJvm("largeDirectory", Child.JAVA, "-Xmx128m");
        });
  }

  static void largeDirectory(Path dir) throws IOException {
    // Not UTF-8, so that each name is decoded by native code.
    List<String> links = IntStream.range(0, 100_000).mapToObj(i -> dir + "/\uDCFF" + i).toList();
    FILES.symlinkAll(links, links);
    assertEquals(100_000, FILES.readdir(dir.toString()).size());
    assertEquals(100_000, Set.copyOf(paths(FILES.scan(dir.toString()))).size());
    assertEquals(Errno.ELOOP, FILES.statAll(links.subList(0, 100)).error(99));
    FILES.deleteTreesBelow(dir.toString());
  }

  @Test
  void virtualThreadsShareTheBuffers() throws Exception {
    inJvm("virtualThreads", Child.javaFrom(21), "-Xmx512m");
  }

  static void virtualThreads(Path dir) throws Exception {
    String path = dir.toString();
    assertTrue(FILES.exists(path));
    long[] heap = new long[2];
    for (int calls = 0; calls < 2; calls++) {
      boolean makesCall = calls == 1;
      ExecutorService threads =
          (ExecutorService)
              Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
      CountDownLatch called = new CountDownLatch(100_000);
      CountDownLatch measured = new CountDownLatch(1);
      for (int i = 0; i < 100_000; i++) {
        threads.submit(
            () -> {
              if (!makesCall || FILES.exists(path)) {
                called.countDown();
              }
              return measured.await(5, TimeUnit.MINUTES);
            });
      }
      assertTrue(called.await(5, TimeUnit.MINUTES));
      heap[calls] = usedHeap() + directBytes();
      measured.countDown();
      threads.shutdown();
      assertTrue(threads.awaitTermination(5, TimeUnit.MINUTES));
    }
    assertTrue(heap[1] - heap[0] < 16 << 20, Arrays.toString(heap));
    assertTrue(directBytes() < 8 << 20, directBytes() + " bytes");
  }
}
