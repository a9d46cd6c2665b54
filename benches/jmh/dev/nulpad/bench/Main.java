package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import dev.nulpad.bench.Plan.Comparison;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * Runs the plan on each JDK, and writes JMH's JSON, the tables and the chart.
 *
 * <p>Arguments: the output directory, a filter, then each JDK as {@code VERSION=HOME}.
 */
public final class Main {
  private static final String QUICK = "--quick";
  private static final String SOURCES = System.getProperty("bench.sources");

  private final Path output;
  private final Path home;
  private final int rounds;

  private Main(Path output, Path home, int rounds) {
    this.output = output;
    this.home = home;
    this.rounds = rounds;
  }

  public static void main(String[] arguments) throws Exception {
    // The lock keeps runs apart, which the turns of a heat do instead.
    System.setProperty("jmh.ignoreLock", "true");
    String filter = arguments[1];
    List<Comparison> chosen =
        Plan.comparisons().stream().filter(row -> matches(row, filter)).toList();
    if (chosen.isEmpty()) {
      System.err.println("No benchmark matches. The filter is a regular expression over these:");
      Plan.comparisons().stream().map(Comparison::table).distinct().forEach(System.err::println);
      cases(Plan.comparisons()).map(Case::text).forEach(System.err::println);
      System.exit(2);
    }
    Path home = Files.createTempDirectory("nb");
    Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(home)));
    Main main =
        new Main(
            Files.createDirectories(Path.of(arguments[0])), home, filter.equals(QUICK) ? 1 : 2);
    List<Run> runs = new ArrayList<>();
    for (String jdk : List.of(arguments).subList(2, arguments.length)) {
      String[] versionAndHome = jdk.split("=", 2);
      runs.add(
          main.run(
              Integer.parseInt(versionAndHome[0]),
              versionAndHome[1],
              jdk.equals(arguments[arguments.length - 1]),
              chosen));
    }
    Results results = Report.of(chosen, runs, origin(filter));
    write(results, main.output);
    if (!filter.equals(QUICK)) {
      publish(results, chosen);
    }
    new PrintStream(System.out, true, StandardCharsets.UTF_8)
        .println(results.markdown() + "\nResults are in " + main.output);
  }

  private static boolean matches(Comparison row, String filter) {
    return filter.equals(QUICK)
        ? row.isHeadline()
        : Stream.of(row.table(), row.ours().text() + " vs " + row.theirs().text())
            .anyMatch(Pattern.compile(filter).asPredicate());
  }

  private static String origin(String filter) throws IOException {
    String word = filter.matches("[\\w-]*") ? filter : "'" + filter + "'";
    String processor =
        Files.readAllLines(Path.of("/proc/cpuinfo")).stream()
            .filter(line -> line.startsWith("model name"))
            .map(line -> line.split(":", 2)[1].strip())
            .findFirst()
            .orElse(System.getProperty("os.arch"));
    return "From one run of `%s` on %s, with %d cores (%s)."
        .formatted(
            ("./dev bench " + word).strip(),
            LocalDate.now(),
            Runtime.getRuntime().availableProcessors(),
            processor);
  }

  /** Replaces the sections of the docs of which every row ran, so that none mixes two runs. */
  private static void publish(Results results, List<Comparison> chosen) throws IOException {
    List<String> whole = new ArrayList<>(results.sections().keySet());
    Plan.comparisons().stream()
        .filter(row -> !chosen.contains(row))
        .forEach(row -> whole.remove(row.table()));
    if (!whole.isEmpty()) {
      Path docs = Path.of(System.getProperty("bench.docs"));
      Results published = Results.parse(Files.readString(docs.resolve("results.md")));
      write(published.replace(whole, results), docs);
      System.out.println("Replaced in docs/results.md: " + String.join("; ", whole));
    }
  }

  private static void write(Results results, Path directory) throws IOException {
    Files.writeString(directory.resolve("results.md"), results.markdown());
    Files.writeString(directory.resolve("chart.svg"), Chart.of(results));
  }

  private static Stream<Case> cases(List<Comparison> comparisons) {
    return comparisons.stream().flatMap(row -> Stream.of(row.ours(), row.theirs())).distinct();
  }

  /** Each round forks every case once. */
  private Run run(int version, String jdkHome, boolean isNewest, List<Comparison> comparisons)
      throws Exception {
    Run run = new Run(version);
    cases(comparisons)
        .forEach(
            next -> run.skipped.computeIfAbsent(next, key -> obstacle(key, version, isNewest)));
    Path logs = Files.createDirectories(output.resolve("last-heat"));
    for (int round = 1; round <= rounds; round++) {
      boolean takesSlow = round == 1;
      Predicate<Case> isDue =
          next -> !run.skipped.containsKey(next) && (takesSlow || !next.isForkedOnce());
      for (Heat heat :
          Heat.of(
              comparisons.stream()
                  .filter(row -> isDue.test(row.ours()) && isDue.test(row.theirs()))
                  .toList())) {
        heat.run(home, logs, next -> options(next, jdkHome)).forEach(run::add);
        for (Case done : heat.cases()) {
          System.out.printf(
              Locale.ROOT,
              "JDK %d, round %d of %d  %-52s %s%n",
              version,
              round,
              rounds,
              done.text(),
              run.time(done).replace('µ', 'u'));
        }
      }
    }
    String json = output.resolve("jdk" + version + ".json").toString();
    ResultFormatFactory.getInstance(ResultFormatType.JSON, json).writeOut(run.results.values());
    return run;
  }

  private ChainedOptionsBuilder options(Case next, String jdkHome) {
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
                "-Dnulpad.backend=" + (next.method().endsWith("ThroughNio") ? "nio" : "auto"),
                "-Djava.library.path=" + System.getProperty("java.library.path"),
                "-Dorg.lwjgl.system.SharedLibraryExtractPath=" + home,
                "-Dorg.sqlite.tmpdir=" + home,
                "-Dbench.fuse=" + System.getProperty("bench.fuse"),
                "-Dbench.home=" + home,
                "-Dbench.sources=" + SOURCES,
                "-Dbench.mounts=" + Boolean.getBoolean("bench.mounts"),
                "-Dbench.baselines=" + System.getProperty("bench.baselines"))
            .mode(next.isSingleShot() ? Mode.SingleShotTime : Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(1)
            .shouldFailOnError(true);
    if (next.runsBazel()) {
      options.jvmArgsPrepend(
          "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
          "--add-opens=java.base/java.lang=ALL-UNNAMED");
    }
    next.parameters().forEach(options::param);
    return options;
  }

  private static String obstacle(Case next, int version, boolean isNewest) {
    String method = next.method();
    if (next.text().matches(".*[.=]ffm.*") && version < 22) {
      return "needs JDK 22";
    } else if (next.runsBazel() && version < 21) {
      return "needs JDK 21";
    } else if (next.text().contains("=mix") && !Files.exists(Path.of(SOURCES))) {
      return "skipped: no src.zip";
    } else if (next.isAboutFiles() && !isNewest) {
      return "not run";
    } else if (next.needsMounts() && !Boolean.getBoolean("bench.mounts")) {
      return "skipped: mounting needs root";
    }
    boolean isMissing =
        next.runsBazel() && !System.getProperty("bench.bazel", "").startsWith(Bazel.VERSION)
            || method.endsWith(".gnuFind") && !isInstalled("find")
            || method.endsWith(".gnuCp") && !isInstalled("cp")
            || method.contains(".fd") && !isInstalled("fdfind")
            || method.endsWith("gitStatus") && !isInstalled("git")
            || method.endsWith(".watchman") && !isInstalled("watchman")
            || method.endsWith(".gnuRm") && !isInstalled("rm");
    return isMissing ? "skipped: not installed" : null;
  }

  private static boolean isInstalled(String command) {
    try {
      Fixture.run(command, "--version");
      return true;
    } catch (IOException | InterruptedException absent) {
      return false;
    }
  }

  private static void remove(Path home) {
    try {
      for (String place : List.of("disk", "tmpfs")) {
        Path point = home.resolve(place);
        if (Files.exists(point) && !Files.getFileStore(point).equals(Files.getFileStore(home))) {
          Fixture.run("umount", point.toString());
        }
      }
      NativeFiles.utf8().deleteTree(home.toString());
    } catch (IOException | InterruptedException e) {
      System.err.println("Could not remove the benchmark's files: " + e);
    }
  }
}
