package dev.nulpad.parity;

import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.onThread;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the tests of strings and of single file calls again, in each kind of JVM. The JDKs share the
 * kinds out, unless {@code NULPAD_FULL_MATRIX} is set.
 */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
@Order(1)
class MatrixTest {
  private static final List<String> KINDS =
      List.of(
          "-XX:+UseG1GC -XX:+UseStringDeduplication -XX:StringDeduplicationAgeThreshold=1",
          "-XX:+UseParallelGC -XX:-CompactStrings LC_ALL=C",
          "-XX:+UseSerialGC -XX:-CompactStrings",
          "-XX:+UseShenandoahGC -Dnulpad.library=" + System.getProperty("test.sabotaged"));

  private static final String KIND_FROM_25 =
      "-XX:+UseZGC -XX:+UseCompactObjectHeaders -XX:+UseStringDeduplication";

  @TempDir Path dir;

  @TestFactory
  Stream<DynamicTest> theSameTestsPassEverywhere() {
    boolean isFull = System.getenv("NULPAD_FULL_MATRIX") != null;
    List<Integer> releases = List.copyOf(Child.jdks().keySet());
    List<DynamicTest> runs = new ArrayList<>();
    for (int release : releases) {
      for (String kind : KINDS) {
        if (isFull || releases.get(KINDS.indexOf(kind) % releases.size()) == release) {
          runs.add(test(release, kind));
        }
      }
      if (release >= 25) {
        runs.add(test(release, KIND_FROM_25));
      }
    }
    return runs.stream();
  }

  private DynamicTest test(int release, String kind) {
    String name = kind.replaceAll("-Dnulpad.library=.*", "with debug assertions");
    return dynamicTest("JDK " + release + " " + name, () -> run(Child.jdks().get(release), kind));
  }

  private void run(String java, String kind) throws Throwable {
    List<String> words = List.of(kind.split(" (?=-[XD]|LC_)"));
    List<String> options = words.stream().filter(word -> word.startsWith("-")).toList();
    Child.assumeCollector(dir, java, options);
    onThread(
        () -> {
          // Where it can be had, a tmpfs: a second file system for the tests, and a much quicker
          // one.
          if (Probe.unshareMounts() == 0 && supportsUserXattrs()) {
            mount(dir, dir, 0);
          }
          List<String> environment = words.stream().filter(word -> !word.startsWith("-")).toList();
          Child.junit(
              dir,
              List.of("env", environment, java, options, "-Xmx256m", "-Djava.io.tmpdir=" + dir),
              "--include-classname=dev.nulpad.(strings|files|internal.strings).*",
              "--exclude-tag=process | any-jvm");
        });
  }

  /** A tmpfs has them from Linux 6.6. */
  private static boolean supportsUserXattrs() {
    String[] version = System.getProperty("os.version").split("\\D+");
    return Integer.parseInt(version[0]) * 1000 + Integer.parseInt(version[1]) >= 6006;
  }
}
