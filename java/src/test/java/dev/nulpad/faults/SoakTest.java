package dev.nulpad.faults;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.memoryStatus;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.NativeDirectory;
import dev.nulpad.NativeString;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Child;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("process")
@Tag("concurrent")
class SoakTest {
  private static final int CALLS_PER_ROUND = 1000;
  private static final int THREADS = 2;

  /**
   * A fixed heap that is resident from the start, so that only native memory can move the total.
   */
  private static final List<String> JVM =
      List.of(
          Child.JAVA,
          "-Xms64m",
          "-Xmx64m",
          "-XX:+AlwaysPreTouch",
          "-XX:+UseSerialGC",
          "-XX:MaxDirectMemorySize=16m");

  @TempDir Path dir;

  @Test
  void twoMillionCalls() throws Exception {
    Child.scenario(dir, SoakTest.class, "soak", JVM, "-Dsoak.calls=2000000");
  }

  @Test
  @Tag("soak")
  void aHundredMillionCalls() throws Exception {
    System.out.print(Child.scenario(dir, SoakTest.class, "soak", JVM, "-Dsoak.calls=100000000"));
  }

  static void soak(Path dir) throws Throwable {
    List<String> paths = wideTree(dir.resolve("tree"), 12, 50);
    long roundsPerStage = Long.getLong("soak.calls") / CALLS_PER_ROUND / THREADS / 10;
    List<long[]> samples = new ArrayList<>();
    for (int stage = 1; stage <= 10; stage++) {
      for (FutureTask<Void> worker :
          IntStream.range(0, THREADS)
              .mapToObj(
                  thread ->
                      start(
                          () -> {
                            for (long round = 0; round < roundsPerStage; round++) {
                              round(dir, dir + "/own" + thread, paths, round % 20 == 0);
                            }
                          }))
              .toList()) {
        finish(worker);
      }
      System.gc();
      Thread.sleep(50);
      long[] sample = {
        memoryStatus("VmRSS"), new File("/proc/self/fd").list().length, memoryStatus("Threads")
      };
      samples.add(sample);
      System.out.printf(
          "%,12d calls: %,d KiB resident, %d descriptors, %d threads%n",
          stage * roundsPerStage * THREADS * CALLS_PER_ROUND, sample[0], sample[1], sample[2]);
    }
    // The first stages compile. The JVM starts and ends a few threads and files of its own.
    long[] early = samples.get(4);
    long[] last = samples.get(9);
    assertTrue(
        last[0] - early[0] < 16 * 1024 && last[1] - early[1] <= 2 && last[2] - early[2] <= 2);
    assertEquals(List.of(), openDescriptors(dir));
  }

  /** At least {@link #CALLS_PER_ROUND} calls. */
  private static void round(Path dir, String own, List<String> paths, boolean withBulkCalls)
      throws IOException {
    NativeString encoded = NativeString.of(paths.get(0));
    for (int i = 0; i < 197; i++) {
      assertTrue(
          FILES.stat(paths.get(i)).isRegularFile()
              && LATIN1.exists(encoded)
              && FILES.access(paths.get(i)));
      assertNull(FILES.lstatOrNull(dir + "/\u00E9"));
      assertNull(FILES.statOrNull(dir + "/\u6F22"));
    }
    FILES.mkdirs(own + "/a", 0777);
    FILES.write(own + "/a/\uDCFF", new byte[100]);
    FILES.symlink("a/\uDCFF", own + "/link");
    FILES.copy(own + "/link", own + "/copy");
    FILES.setxattr(own + "/copy", "user.a", new byte[9]);
    assertEquals(9, FILES.getxattr(own + "/copy", "user.a").length);
    assertEquals(100, FILES.readAllBytes(own + "/" + FILES.readlink(own + "/link")).length);
    try (NativeDirectory open = FILES.openDirectory(own);
        InputStream in = open.newInputStream("copy")) {
      assertEquals(3, open.readdir(".").size() + in.read());
    }
    assertThrows(InvalidPathException.class, () -> FILES.stat("a\0"));
    assertThrows(NoSuchFileException.class, () -> FILES.stat(own + "/none"));
    FILES.walk(own, (path, type, stat) -> Action.STOP);
    FILES.deleteTree(own);
    if (withBulkCalls) {
      assertEquals(617, FILES.withThreads(2).scan(dir + "/tree").size());
      assertEquals(600, FILES.withThreads(2).statAll(paths).size());
    }
  }
}
