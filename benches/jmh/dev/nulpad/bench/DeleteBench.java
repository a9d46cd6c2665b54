package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Deleting a tree that was made and synced just before. */
@State(Scope.Benchmark)
@Warmup(iterations = 1)
@Measurement(iterations = 5)
public class DeleteBench {
  @Param("100000")
  public int files;

  private Path root;

  @Setup(Level.Iteration)
  public void create() throws Exception {
    root = Fixture.place("disk").resolve("dt");
    Fixture.create(Fixture.paths(root, files));
  }

  @TearDown(Level.Iteration)
  public void checkGone() {
    if (Files.exists(root)) {
      throw new IllegalStateException("The tree was not deleted");
    }
  }

  @Benchmark
  public void nulpad() throws IOException {
    NativeFiles.utf8().withThreads(1).deleteTree(root.toString());
  }

  @Benchmark
  public void nulpadThroughNio() throws IOException {
    nulpad();
  }

  @Benchmark
  public void nulpadOnTwoThreads() throws IOException {
    NativeFiles.utf8().withThreads(2).deleteTree(root.toString());
  }

  @Benchmark
  public long nio() throws IOException {
    return Nio.walk(root, true);
  }

  @Benchmark
  public long nioOnTwoThreads() {
    return Nio.walkOnTwoThreads(root, true);
  }

  @Benchmark
  public void gnuRm() throws Exception {
    Fixture.run("rm", "-rf", "--", root.toString());
  }
}
