package dev.nulpad.safety;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.safety.stage.Jail;
import dev.nulpad.support.Child;
import dev.nulpad.support.Mounts;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No writing call loses contents or widens access, on any generated tree. */
@Tag("process")
@Tag("concurrent")
class SafetyTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"shapes", "interruptions"})
  void generatedCallsKeepEveryInvariant(String dimension) throws Throwable {
    String first = System.getenv().getOrDefault("NULPAD_FIRST_SEED", "0");
    String count = System.getenv().getOrDefault("NULPAD_SEEDS", "500");
    StringBuilder output = new StringBuilder();
    Jail.run(
        dir,
        Runner.class,
        List.of(dimension, first, count),
        line -> {
          System.out.println(line);
          output.append(line).append('\n');
        });
    String report = new Child(0, output.toString()).succeeded();
    assertTrue(report.endsWith(": 0 kinds of failure\n"), "the failures are printed above");
  }

  @Test
  void alsoOnOddFileSystems() throws Throwable {
    // Skips the test where there is no FUSE.
    Mounts.with(dir.resolve("trial"), "fuse", point -> {});
    generatedCallsKeepEveryInvariant("file systems");
  }

  @Test
  void theChecksCatchAFaultyBackEnd() throws Throwable {
    Jail.run(dir, SelfCheck.class, List.of(), System.out::println);
  }
}
