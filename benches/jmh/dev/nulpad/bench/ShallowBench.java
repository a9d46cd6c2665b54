package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Reading a tree whose paths are short, so that a descriptor saves little. */
@State(Scope.Benchmark)
@Warmup(iterations = 2, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 7, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class ShallowBench {
  static final int ENTRIES = 66_000;

  private static final NativeFiles ONE = NativeFiles.utf8().withThreads(1);

  private String root;

  @Setup
  public void create() throws Exception {
    root = Fixture.shallow("s", ENTRIES).toString();
  }

  /** The test of the time makes it read each entry's attributes. */
  static void runFd(String root, int threads) throws Exception {
    Fixture.run(
        "fdfind",
        "--unrestricted",
        "--changed-within",
        "9years",
        "--threads",
        "" + threads,
        "",
        root);
  }

  static void runBfs(String root) throws Exception {
    Fixture.run("bfs", root, "-printf", "%s %y %P\\n");
  }

  @Benchmark
  public long scan() throws IOException {
    return TreeBench.sizes(ONE.scan(root));
  }

  @Benchmark
  public long scanOnTwoThreads() throws IOException {
    return TreeBench.sizes(ONE.withThreads(2).scan(root));
  }

  @Benchmark
  public long scanThroughNio() throws IOException {
    return scan();
  }

  @Benchmark
  public long scanTypesThroughNio() throws IOException {
    return TreeBench.directories(ONE.scan(root, ScanOptions.defaults().withTypesOnly(true)));
  }

  @Benchmark
  public long nioWalk() throws IOException {
    return Nio.walk(Path.of(root), false);
  }

  @Benchmark
  public long nioWalkOnTwoThreads() {
    return Nio.walkOnTwoThreads(Path.of(root), false);
  }

  @Benchmark
  public long secureWalk() throws IOException {
    return Nio.secureWalk(Path.of(root));
  }

  @Benchmark
  public long ffmWalk() throws Throwable {
    return Ffm.PEER.walk(root);
  }

  @Benchmark
  public long nativeWalk() {
    return Natives.walkLoop(root);
  }

  @Benchmark
  public void bfs() throws Exception {
    runBfs(root);
  }

  @Benchmark
  public void fd() throws Exception {
    runFd(root, 1);
  }

  @Benchmark
  public void fdOnTwoThreads() throws Exception {
    runFd(root, 2);
  }

  @Benchmark
  public long nioUnixWalk() throws IOException {
    return Nio.walkWithEveryAttribute(Path.of(root));
  }
}
