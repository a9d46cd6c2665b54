package dev.nulpad.bench;

import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.SyncResult;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** A file system that waits as a network one does, mounted anew for each operation. */
@State(Scope.Benchmark)
@Warmup(iterations = 2)
@Measurement(iterations = 8)
public class SlowBench {
  private static final int ENTRIES = 2300;
  private static final NativeFiles MANY = NativeFiles.utf8().withThreads(32);

  private final ForkJoinPool pool = new ForkJoinPool(32);
  private final Path point = Fixture.home().resolve("slow");
  private final Path root = point.resolve("tree");
  private final Path made = point.resolve("made");

  private Process server;
  private List<String> paths;
  private List<Forest.Link> links;

  @Setup(Level.Iteration)
  public void mount() throws IOException {
    Path backing = Files.createDirectories(Fixture.home().resolve("backing"));
    Path tree = backing.resolve("tree");
    if (!Files.exists(tree)) {
      Fixture.makeShallow(tree, ENTRIES);
    }
    List<Path> entries;
    try (Stream<Path> all = Files.walk(tree)) {
      entries = all.toList();
    }
    paths =
        entries.stream().map(path -> point.resolve(backing.relativize(path)).toString()).toList();
    links =
        entries.stream()
            .filter(Files::isRegularFile)
            .map(file -> new Forest.Link(tree.relativize(file).toString(), file.toString()))
            .toList();
    NativeFiles.utf8().deleteTree(backing.resolve(made.getFileName()));
    server =
        new ProcessBuilder(
                System.getProperty("bench.fuse"),
                backing.toString(),
                Files.createDirectories(point).toString(),
                "slow")
            .start();
    if (!"mounted".equals(server.inputReader().readLine())) {
      throw new IOException("The FUSE server did not start");
    }
  }

  @TearDown(Level.Iteration)
  public void unmount() throws Exception {
    Fixture.run("umount", "--lazy", point.toString());
    server.destroyForcibly().waitFor();
  }

  private void inPool(Nio.Action<Map.Entry<Path, BasicFileAttributes>> action) {
    pool.invoke(Nio.task(root, top -> Nio.eachEntry(top, action)));
  }

  @Benchmark
  public long scan() throws IOException {
    return TreeBench.sizes(MANY.scan(root));
  }

  @Benchmark
  public long scanByDefault() throws IOException {
    return TreeBench.sizes(NativeFiles.utf8().scan(root));
  }

  @Benchmark
  public List<String> glob() throws IOException {
    return MANY.glob(root.toString(), Glob.ant(List.of("**/*.java"), List.of()));
  }

  @Benchmark
  public long statAll() throws IOException {
    return TreeBench.sizes(MANY.statAll(paths));
  }

  @Benchmark
  public void deleteTree() throws IOException {
    MANY.deleteTree(root);
  }

  @Benchmark
  public void copyTree() throws IOException {
    MANY.copyTree(root.toString(), made.toString());
  }

  @Benchmark
  public SyncResult syncTree() throws IOException {
    return Forest.sync(made, links, 32);
  }

  @Benchmark
  public long nioWalk() throws IOException {
    return Nio.walk(root, false);
  }

  @Benchmark
  public long scanInPool() {
    LongAdder bytes = new LongAdder();
    inPool(entry -> bytes.add(entry.getValue().size()));
    return bytes.sum();
  }

  @Benchmark
  public Queue<Path> globInPool() {
    PathMatcher matcher = FileSystems.getDefault().getPathMatcher("glob:**/*.java");
    Queue<Path> found = new ConcurrentLinkedQueue<>();
    inPool(
        entry -> {
          if (entry.getValue().isRegularFile() && matcher.matches(entry.getKey())) {
            found.add(entry.getKey());
          }
        });
    return found;
  }

  @Benchmark
  public long statAllInPool() {
    return pool.submit(
            () -> paths.parallelStream().mapToLong(path -> Nio.statEach(List.of(path))).sum())
        .join();
  }

  @Benchmark
  public void deleteTreeInPool() throws IOException {
    // A task for each directory, since the kernel lets one thread at a time remove from it.
    pool.invoke(Nio.walkTask(root, true));
  }

  @Benchmark
  public void copyTreeInPool() {
    pool.invoke(copyTask(root, made));
  }

  /** A task for each entry, since only creating it locks its directory. */
  private static ForkJoinTask<?> copyTask(Path source, Path target) {
    return Nio.task(
        source,
        entry -> {
          // Asked first, so that this and the copy share one look-up.
          boolean isDirectory = Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS);
          Files.copy(entry, target, LinkOption.NOFOLLOW_LINKS);
          if (isDirectory) {
            try (Stream<Path> below = Files.list(entry)) {
              ForkJoinTask.invokeAll(
                  below.map(next -> copyTask(next, target.resolve(next.getFileName()))).toList());
            }
          }
        });
  }

  @Benchmark
  public void syncTreeInPool() {
    pool.invoke(Forest.makeTask(made, links));
  }
}
