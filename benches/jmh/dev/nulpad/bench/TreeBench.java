package dev.nulpad.bench;

import dev.nulpad.FileType;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Reading a whole tree with a warm cache. Each side reads a value from every result. */
@State(Scope.Benchmark)
@Warmup(iterations = 2, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 7, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class TreeBench {
  private static final NativeFiles ONE = NativeFiles.utf8().withThreads(1);
  private static final NativeFiles TWO = NativeFiles.utf8().withThreads(2);
  private static final ScanOptions TYPES = ScanOptions.defaults().withTypesOnly(true);

  @Param("100000")
  public int files;

  private String root;
  private List<String> sorted;
  private List<String> shuffled;

  @Setup
  public void create() throws Exception {
    root = Fixture.shared(files).toString();
    sorted = Fixture.paths(Path.of(root), files);
    shuffled = new ArrayList<>(sorted);
    Collections.shuffle(shuffled, new Random(1));
  }

  static long sizes(dev.nulpad.StatTable table) {
    long bytes = 0;
    for (int i = 0; i < table.size(); i++) {
      bytes += table.fileSize(i);
    }
    return bytes;
  }

  static long directories(Tree tree) {
    long count = 0;
    for (int i = 0; i < tree.size(); i++) {
      count += tree.type(i) == FileType.DIRECTORY ? 1 : 0;
    }
    return count;
  }

  @Benchmark
  public long statAll() throws IOException {
    return sizes(ONE.statAll(sorted));
  }

  @Benchmark
  public long statAllOnTwoThreads() throws IOException {
    return sizes(TWO.statAll(sorted));
  }

  @Benchmark
  public long statAllShuffled() throws IOException {
    return sizes(ONE.statAll(shuffled));
  }

  @Benchmark
  public long statEachShuffled() throws IOException {
    long bytes = 0;
    for (String path : shuffled) {
      bytes += ONE.stat(path).size();
    }
    return bytes;
  }

  @Benchmark
  public long nioStat() {
    return Nio.statEach(sorted);
  }

  @Benchmark
  public long nioStatOnTwoThreads() {
    return Nio.statEachOnTwoThreads(sorted);
  }

  @Benchmark
  public long scan() throws IOException {
    return sizes(ONE.scan(root));
  }

  @Benchmark
  public long scanOnTwoThreads() throws IOException {
    return sizes(TWO.scan(root));
  }

  @Benchmark
  public long scanWithEveryPath(Blackhole sink) throws IOException {
    Tree tree = ONE.scan(root);
    for (int i = 0; i < tree.size(); i++) {
      sink.consume(tree.path(i));
    }
    return sizes(tree);
  }

  @Benchmark
  public long scanTypes() throws IOException {
    return directories(ONE.scan(root, TYPES));
  }

  @Benchmark
  public long scanTypesOnTwoThreads() throws IOException {
    return directories(TWO.scan(root, TYPES));
  }

  @Benchmark
  public long scanThroughNio() throws IOException {
    return scan();
  }

  @Benchmark
  public long nioUnixWalk() throws IOException {
    return Nio.walkWithEveryAttribute(Path.of(root));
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
  public long bazelLibrary() throws Throwable {
    return Bazel.walk(root);
  }

  @Benchmark
  public void gnuFind() throws Exception {
    Fixture.run("find", root, "-printf", "%s %y %P\\n");
  }
}
