package dev.nulpad.strings;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.start;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.nulpad.NativeString;
import dev.nulpad.Nulpad;
import dev.nulpad.StringScope;
import dev.nulpad.support.Child;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Converting and collecting must not disturb each other. On JDK 17, a JNI critical section makes
 * the allocations of other threads fail in a heap that has room.
 */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
class CollectorTest {
  private static final int THREADS_OF_EACH_KIND = 8;
  private static final int ARRAYS_EACH = 1000;
  private static final int COLLECTIONS = 50;

  static volatile byte[] escaped;

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({"G1, compact", "Parallel, fused"})
  void convertingCausesNoFalseOutOfMemoryError(String collector, String route) throws Exception {
    for (String java : Child.jdks().values()) {
      Child.scenario(
          dir,
          CollectorTest.class,
          "convertBesideAllocation",
          "env",
          java,
          "-Xmx128m",
          "-XX:+Use" + collector + "GC",
          "-Dnulpad.strings=" + route);
    }
  }

  static void convertBesideAllocation(Path dir) throws Throwable {
    Nulpad.describe();
    // Long to convert, and quickly found missing.
    String path = dir + "/absent/" + "\u6F22\u5B57/".repeat(500);
    AtomicBoolean isOver = new AtomicBoolean();
    AtomicLong conversions = new AtomicLong();
    List<FutureTask<Void>> converters = new ArrayList<>();
    for (int i = 0; i < THREADS_OF_EACH_KIND; i++) {
      converters.add(
          start(
              () -> {
                while (!isOver.get()) {
                  assertFalse(FILES.exists(path));
                  try (StringScope strings = StringScope.text()) {
                    strings.cString(path);
                  }
                  conversions.incrementAndGet();
                }
              }));
    }
    try {
      await(() -> conversions.get() > 1000);
      List<FutureTask<Void>> allocators = new ArrayList<>();
      for (int i = 0; i < THREADS_OF_EACH_KIND; i++) {
        allocators.add(
            start(
                () -> {
                  for (int made = 0; made < ARRAYS_EACH; made++) {
                    escaped = new byte[600_000];
                  }
                }));
      }
      for (FutureTask<Void> allocator : allocators) {
        finish(allocator);
      }
    } finally {
      isOver.set(true);
    }
    for (FutureTask<Void> converter : converters) {
      finish(converter);
    }
  }

  @ParameterizedTest
  @CsvSource({"G1, -Xint", "Serial, -Xmixed", "Z, -Xmixed", "Shenandoah, -Xmixed"})
  void fusedStringsThatMoveAreEncodedWhole(String collector, String mode) throws Exception {
    String java = Child.javaFrom(25);
    List<String> options = List.of("-Xmx64m", mode, "-XX:+Use" + collector + "GC");
    Child.assumeCollector(dir, java, options);
    Child.scenario(
        dir, CollectorTest.class, "convertWhileMoved", java, options, "-Dnulpad.strings=fused");
  }

  static void convertWhileMoved(Path dir) throws Throwable {
    assertContains(Nulpad.describe(), "strings: fused\n");
    String name = "\u6F22\u5B57/".repeat(1000);
    FutureTask<Void> collecting =
        start(
            () -> {
              for (int i = 0; i < COLLECTIONS; i++) {
                System.gc();
                Thread.sleep(1);
              }
            });
    for (int i = 0; i == 0 || !collecting.isDone(); i++) {
      // A new string behind garbage, so that a collection moves it.
      escaped = new byte[1000];
      String text = i + name;
      assertEquals(text, new String(NativeString.of(text).toBytes(), UTF_8));
    }
    finish(collecting);
  }
}
