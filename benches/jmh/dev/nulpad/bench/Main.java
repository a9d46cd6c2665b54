package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import dev.nulpad.bench.Plan.Comparison;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * Runs the plan on each JDK, and writes JMH's JSON, the tables and the chart.
 *
 * <p>Arguments: the output directory, a filter, then each JDK as {@code VERSION=HOME}.
 */
public final class Main {
  private static final String QUICK = "--quick";

  private final Path output;
  private final Path home;
  private final int rounds;

  private Main(Path output, Path home, int rounds) {
    this.output = output;
    this.home = home;
    this.rounds = rounds;
  }

  public static void main(String[] arguments) throws IOException, RunnerException {
    String filter = arguments[1];
    List<Comparison> chosen =
        Plan.comparisons().stream().filter(row -> matches(row, filter)).toList();
    if (chosen.isEmpty()) {
      System.err.println("No benchmark matches. The filter is a regular expression over these:");
      cases(Plan.comparisons()).map(Case::text).forEach(System.err::println);
      System.exit(2);
    }
    Path home = Files.createTempDirectory("nb");
    Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(home)));
    Main main =
        new Main(
            Files.createDirectories(Path.of(arguments[0])), home, filter.equals(QUICK) ? 1 : 3);
    List<Run> runs = new ArrayList<>();
    for (String jdk : List.of(arguments).subList(2, arguments.length)) {
      String[] versionAndHome = jdk.split("=", 2);
      runs.add(main.run(Integer.parseInt(versionAndHome[0]), versionAndHome[1], chosen));
    }
    String tables = Report.of(chosen, runs);
    Files.writeString(main.output.resolve("ratios.md"), tables);
    Files.writeString(main.output.resolve("chart.svg"), Chart.of(chosen, runs));
    new PrintStream(System.out, true, StandardCharsets.UTF_8)
        .println(tables + "\nResults are in " + main.output);
  }

  private static boolean matches(Comparison row, String filter) {
    return filter.equals(QUICK)
        ? row.isHeadline()
        : Pattern.compile(filter).matcher(row.ours().text() + " vs " + row.theirs().text()).find();
  }

  /** The two sides of a comparison run close together, which keeps drift out of the ratio. */
  private static Stream<Case> cases(List<Comparison> comparisons) {
    return comparisons.stream().flatMap(row -> Stream.of(row.ours(), row.theirs())).distinct();
  }

  /** Each round forks every case once, so that a slow spell of the machine hits both sides. */
  private Run run(int version, String jdkHome, List<Comparison> comparisons)
      throws RunnerException {
    Run run = new Run(version);
    for (int round = 1; round <= rounds; round++) {
      for (Case next : cases(comparisons).toList()) {
        String obstacle = obstacle(next, version);
        if (obstacle != null) {
          run.skipped.put(next, obstacle);
        } else if (round == 1 || !next.isSlow()) {
          run.add(next, new Runner(options(next, jdkHome)).runSingle());
          System.out.printf(
              Locale.ROOT,
              "JDK %d, round %d of %d  %-52s %s%n",
              version,
              round,
              rounds,
              next.text(),
              run.time(next).replace('µ', 'u'));
        }
      }
    }
    String json = output.resolve("jdk" + version + ".json").toString();
    ResultFormatFactory.getInstance(ResultFormatType.JSON, json).writeOut(run.results.values());
    return run;
  }

  private Options options(Case next, String jdkHome) {
    // Touched beforehand, so that no side pays for first use of the heap.
    String heap = next.heapMegabytes() + "m";
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include("\\." + Pattern.quote(next.method()) + "$")
            .jvm(jdkHome + "/bin/java")
            .jvmArgs(
                "-Xms" + heap,
                "-Xmx" + heap,
                "-XX:+AlwaysPreTouch",
                "-XX:+UseG1GC",
                "--enable-native-access=ALL-UNNAMED",
                "-Dnulpad.strings=" + (next.method().endsWith("Fused") ? "fused" : "compact"),
                "-Dbench.home=" + home,
                "-Dbench.baselines=" + System.getProperty("bench.baselines"))
            .mode(next.method().startsWith("Delete") ? Mode.SingleShotTime : Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(1)
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .output(output.resolve("last-case.log").toString());
    next.parameters().forEach(options::param);
    return options.build();
  }

  private static String obstacle(Case next, int version) {
    String method = next.method();
    if ((method.contains(".ffm") || method.endsWith("Fused")) && version < 22) {
      return "needs JDK 22";
    }
    boolean isMissing =
        method.endsWith(".bazelLibrary")
                && Main.class.getResource("/" + Bazel.FILES.replace('.', '/') + ".class") == null
            || method.endsWith(".gnuFind") && !isGnu("find")
            || method.endsWith(".gnuRm") && !isGnu("rm");
    return isMissing ? "skipped: not installed" : null;
  }

  private static boolean isGnu(String command) {
    try {
      Fixture.run(command, "--version");
      return true;
    } catch (IOException | InterruptedException absent) {
      return false;
    }
  }

  private static void remove(Path home) {
    try {
      NativeFiles.utf8().deleteTree(home.toString());
    } catch (IOException e) {
      System.err.println("Could not remove the benchmark's files: " + e);
    }
  }
}
