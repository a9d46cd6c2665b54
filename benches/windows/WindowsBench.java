import dev.nulpad.FileType;
import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.Tree;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;

/**
 * Times {@code scan} and {@code glob} against {@code walkFileTree}, and prints a table of the
 * peer's time divided by nulpad's. It needs only the jar, so it also runs on a real Windows
 * machine:
 *
 * <pre>java -cp nulpad.jar WindowsBench.java [TURNS]</pre>
 */
public final class WindowsBench {
  private static final int ENTRIES = 3400;
  private static final int WARM_UP_TURNS = 50;
  private static final int FEWEST_TURNS = 20;

  /** Student's t for a 95% interval at the fewest turns, which is a little wide for more. */
  private static final double T_95 = 2.09;

  private WindowsBench() {}

  /** Compares on a tree that it makes in a temporary directory. */
  public static void main(String[] args) throws Exception {
    int turns = args.length == 0 ? 60 : Integer.parseInt(args[0]);
    if (turns < FEWEST_TURNS) {
      throw new IllegalArgumentException("The error needs " + FEWEST_TURNS + " turns or more");
    }
    NativeFiles files = NativeFiles.utf8();
    NativeFiles one = files.withThreads(1);
    Glob glob = Glob.ant(List.of("**/*.java"), List.of());
    // createTempDirectory needs a call that Wine 8 lacks.
    String name = "nulpad-bench-" + System.currentTimeMillis();
    Path root = Files.createDirectory(Path.of(System.getProperty("java.io.tmpdir"), name));
    String top = root.toString();
    try {
      makeTree(root);
      System.out.println("| work | against | ratio | time |\n|---|---|---|---|");
      Callable<?> sizes = () -> walkSizes(root);
      Callable<?> matches = () -> walkMatches(root);
      compare("`scan`, 1 thread", turns, sizes, () -> sizes(one.scan(top)));
      compare("`scan` with no `withThreads`", turns, sizes, () -> sizes(files.scan(top)));
      compare("`glob`, 1 thread", turns, matches, () -> one.glob(top, glob));
      compare("`glob` with no `withThreads`", turns, matches, () -> files.glob(top, glob));
    } finally {
      files.deleteTree(top);
    }
  }

  /** The shape of the JMH benchmarks' shallow tree: 4 levels, and mostly small directories. */
  private static void makeTree(Path root) throws IOException {
    Random random = new Random(1);
    List<Path> parents = new ArrayList<>(List.of(root));
    String[] endings = {".java", ".java", ".java", ".class", ".log", ".xml"};
    for (int made = 0; made < ENTRIES; ) {
      Path parent = parents.get(random.nextInt(parents.size()));
      Path directory = Files.createDirectory(parent.resolve("package" + made++));
      if (directory.getNameCount() - root.getNameCount() < 3) {
        parents.add(directory);
      }
      int files = (int) Math.min(Math.exp(2 + 1.3 * random.nextGaussian()), 500);
      for (; files > 0 && made < ENTRIES; files--) {
        String name = "File" + made++ + endings[random.nextInt(endings.length)];
        Files.write(directory.resolve(name), new byte[made % 7]);
      }
    }
  }

  private static long sizes(Tree tree) {
    long bytes = 0;
    for (int entry = 0; entry < tree.size(); entry++) {
      bytes += tree.type(entry) == FileType.DIRECTORY ? 0 : tree.fileSize(entry);
    }
    return bytes;
  }

  private static long walkSizes(Path root) throws IOException {
    long[] bytes = {0};
    walk(root, (file, attributes) -> bytes[0] += attributes.size());
    return bytes[0];
  }

  /** What {@code glob} returns: sorted relative paths with slashes. */
  private static List<String> walkMatches(Path root) throws IOException {
    PathMatcher matcher = root.getFileSystem().getPathMatcher("glob:*.java");
    int start = root.toString().length() + 1;
    List<String> found = new ArrayList<>();
    walk(
        root,
        (file, attributes) -> {
          if (matcher.matches(file.getFileName())) {
            found.add(file.toString().substring(start).replace('\\', '/'));
          }
        });
    found.sort(null);
    return found;
  }

  private static void walk(Path root, BiConsumer<Path, BasicFileAttributes> each)
      throws IOException {
    Files.walkFileTree(
        root,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            each.accept(file, attributes);
            return FileVisitResult.CONTINUE;
          }
        });
  }

  /** The sides take turns at going first, so drift that both share cancels out of the error. */
  private static void compare(String work, int turns, Callable<?> peer, Callable<?> nulpad)
      throws Exception {
    Object expected = peer.call();
    double[][] millis = new double[2][turns];
    for (int turn = -WARM_UP_TURNS; turn < turns; turn++) {
      for (int side : new int[] {turn & 1, ~turn & 1}) {
        long start = System.nanoTime();
        Object result = (side == 0 ? peer : nulpad).call();
        millis[side][Math.max(turn, 0)] = (System.nanoTime() - start) / 1e6;
        if (!result.equals(expected)) {
          throw new IllegalStateException("The results differ: " + work);
        }
      }
    }
    double theirs = Arrays.stream(millis[0]).sum() / turns;
    double ours = Arrays.stream(millis[1]).sum() / turns;
    double ratio = theirs / ours;
    double squares = 0;
    for (int turn = 0; turn < turns; turn++) {
      squares += Math.pow(millis[0][turn] - ratio * millis[1][turn], 2);
    }
    double error = T_95 * Math.sqrt(squares / (turns - 1) / turns) / ours;
    System.out.printf(
        Locale.ROOT,
        "| %s | `walkFileTree` | %.2f +/- %.2f | %.1f ms against %.1f ms |%n",
        work,
        ratio,
        error,
        ours,
        theirs);
  }
}
