package dev.nulpad.bench;

import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.tools.ant.DirectoryScanner;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Each side compiles its patterns and gives the paths. nulpad's are sorted too. */
@State(Scope.Benchmark)
@Warmup(iterations = 2, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class GlobBench {
  private static final String WIDE = "**/*.java";
  private static final String NARROW = "mod003/**/unit1/*.java";
  private static final int FILES = 100_000;

  private final List<String> thousand =
      IntStream.range(0, 1000)
          .mapToObj(
              i ->
                  i == 0
                      ? WIDE
                      : List.of("**/*.ext#", "**/Source#*.kt", "mod#/**/*.xml", "**/*Test#*")
                          .get(i % 4)
                          .replace("#", "" + i))
          .toList();

  private String root;
  private String repository;

  @Setup
  public void create() throws Exception {
    root = Fixture.shared(FILES) + "/repo/src/main/java/com/acme";
    repository = makeRepository("git").toString();
  }

  @State(Scope.Benchmark)
  public static class Changing {
    Path top;

    @Setup
    public void create() throws Exception {
      top = makeRepository("git2");
    }
  }

  private static Path makeRepository(String name) throws Exception {
    Path top = Fixture.shallow(name, 66_000);
    String repository = top.toString();
    if (!Files.exists(top.resolve(".git/index"))) {
      Fixture.run("git", "init", "--quiet", repository);
      try (Stream<Path> below =
          Files.find(
              top, 2, (path, found) -> found.isDirectory() && !path.toString().contains(".git"))) {
        for (Path directory : below.toList()) {
          Files.writeString(
              directory.resolve(".gitignore"), "# Generated\n/File*0.xml\n*.tmp\n!keep.log\n");
        }
      }
      Files.writeString(
          top.resolve(".gitignore"),
          "*.class\n*.log\n*.[oa]\n*~\nbuild/\ntarget/\n/out\n.idea/\npackage*77/\n**/gen/**\n");
      // As in a real repository, the sources are tracked, and so are a few files that match a rule.
      Fixture.run("git", "-C", repository, "add", ".");
      Fixture.run("git", "-C", repository, "add", "--force", "*00.log");
      // nulpad remembers no index that has only just been written.
      Thread.sleep(3100);
    }
    return top;
  }

  private static <T> List<T> expect(int count, List<T> found) {
    if (found.size() != count) {
      throw new IllegalStateException(found.size() + " files in place of " + count);
    }
    return found;
  }

  private List<String> glob(int threads, List<String> patterns) throws IOException {
    return NativeFiles.utf8()
        .withThreads(threads)
        .glob(root, Glob.ant(patterns, List.of()).withDefaultExcludes(true));
  }

  private List<String> withPlexus(String pattern) {
    org.codehaus.plexus.util.DirectoryScanner scanner =
        new org.codehaus.plexus.util.DirectoryScanner();
    scanner.setBasedir(root);
    scanner.setIncludes(new String[] {pattern});
    scanner.addDefaultExcludes();
    scanner.scan();
    return Arrays.asList(scanner.getIncludedFiles());
  }

  private static List<String> notIgnored(String repository, int threads) throws IOException {
    return NativeFiles.utf8()
        .withThreads(threads)
        .glob(repository, Glob.ant(List.of(), List.of()), true);
  }

  private void runFd(int threads) throws Exception {
    Fixture.run(
        "fdfind",
        "--hidden",
        "--type",
        "f",
        "--exclude",
        ".git",
        "--threads",
        "" + threads,
        "",
        repository);
  }

  @Benchmark
  public List<String> wide() throws IOException {
    return expect(FILES, glob(1, List.of(WIDE)));
  }

  @Benchmark
  public List<String> wideOnTwoThreads() throws IOException {
    return expect(FILES, glob(2, List.of(WIDE)));
  }

  @Benchmark
  public List<String> thousandPatterns() throws IOException {
    return expect(FILES, glob(1, thousand));
  }

  @Benchmark
  public List<String> narrow() throws IOException {
    return expect(FILES / 50, glob(1, List.of(NARROW)));
  }

  @Benchmark
  public List<String> plexus() {
    return expect(FILES, withPlexus(WIDE));
  }

  @Benchmark
  public List<String> plexusNarrow() {
    return expect(FILES / 50, withPlexus(NARROW));
  }

  @Benchmark
  public List<String> ant() {
    DirectoryScanner scanner = new DirectoryScanner();
    scanner.setBasedir(root);
    scanner.setIncludes(new String[] {WIDE});
    scanner.addDefaultExcludes();
    scanner.scan();
    return expect(FILES, Arrays.asList(scanner.getIncludedFiles()));
  }

  /** This and the next two have no default excludes to apply. */
  @Benchmark
  public List<String> wideAsBazel() throws IOException {
    Glob glob = Glob.bazel(List.of(WIDE), List.of());
    return expect(FILES, NativeFiles.utf8().withThreads(1).glob(root, glob));
  }

  @Benchmark
  public List<Path> nioFind() throws IOException {
    PathMatcher matcher = FileSystems.getDefault().getPathMatcher("glob:" + WIDE);
    try (Stream<Path> found =
        Files.find(
            Path.of(root),
            Integer.MAX_VALUE,
            (path, attributes) -> attributes.isRegularFile() && matcher.matches(path))) {
      return expect(FILES, found.toList());
    }
  }

  @Benchmark
  public List<?> bazelGlob() throws ReflectiveOperationException {
    return expect(FILES, Bazel.glob(root, WIDE));
  }

  @Benchmark
  public List<String> ignoring() throws IOException {
    return notIgnored(repository, 1);
  }

  /** In a repository of its own, whose index looks new each time. */
  @Benchmark
  public List<String> ignoringAfterChange(Changing changing) throws IOException {
    Files.setLastModifiedTime(changing.top.resolve(".git/index"), FileTime.from(Instant.now()));
    return notIgnored(changing.top.toString(), 1);
  }

  @Benchmark
  public List<String> ignoringOnTwoThreads() throws IOException {
    return notIgnored(repository, 2);
  }

  @Benchmark
  public void git() throws Exception {
    Fixture.run("git", "-C", repository, "ls-files", "-co", "--exclude-standard");
  }

  @Benchmark
  public void fd() throws Exception {
    runFd(1);
  }

  @Benchmark
  public void fdOnTwoThreads() throws Exception {
    runFd(2);
  }
}
