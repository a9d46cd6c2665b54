import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A build tool, and a project in which {@code ours} and {@code peer} copy the same files.
 *
 * @param hasDaemon whether one build leaves the next a warm JVM
 * @param stepTime finds the milliseconds of the task or mojo in a build's log
 */
record Tool(
    String peerName,
    Path project,
    Path buildDirectory,
    List<String> command,
    String ours,
    String peer,
    boolean hasDaemon,
    ToLongFunction<String> stepTime) {

  /** In milliseconds. */
  record Time(double step, double command) {}

  static Tool gradle(List<String> command) {
    return new Tool(
        "Gradle's `Sync`",
        Path.of("gradle"),
        Path.of("gradle/build"),
        command,
        "syncResources",
        "peer",
        true,
        log -> Long.parseLong(find("The task took (\\d+) ms", log).group(1)));
  }

  /** Each line of the log starts with its time. A mojo runs between its heading and the rule. */
  static Tool maven(List<String> command) {
    return new Tool(
        "maven-resources-plugin",
        Path.of("maven"),
        Path.of("maven/target"),
        with(command, "--offline", "-Dorg.slf4j.simpleLogger.showDateTime=true"),
        "example:resource-sync-maven-plugin:1:sync",
        "org.apache.maven.plugins:maven-resources-plugin:3.3.1:resources",
        false,
        log -> {
          MatchResult times = find("(?ms)^(\\d+) \\[INFO] --- .*?^(\\d+) \\[INFO] -{72}", log);
          return Long.parseLong(times.group(2)) - Long.parseLong(times.group(1));
        });
  }

  Time build(String target) throws IOException, InterruptedException {
    long start = System.nanoTime();
    String log = run(project, with(command, target));
    return new Time(stepTime.applyAsLong(log), (System.nanoTime() - start) / 1e6);
  }

  /** Returns the output of a command that must succeed. */
  static String run(Path directory, List<String> command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command).directory(directory.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(command + " failed:\n" + output);
    }
    return output;
  }

  private static List<String> with(List<String> command, String... words) {
    List<String> all = new ArrayList<>(command);
    all.addAll(List.of(words));
    return all;
  }

  private static MatchResult find(String pattern, String log) {
    return Pattern.compile(pattern)
        .matcher(log)
        .results()
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("No time in:\n" + log));
  }
}
