package dev.nulpad.bench;

import dev.nulpad.SyncResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Bringing a forest of links up to date when one in a hundred has another target. */
@State(Scope.Benchmark)
@Warmup(iterations = 2)
@Measurement(iterations = 6)
public class ResyncBench {
  private final List<List<Forest.Link>> versions = List.of(Forest.links(0), Forest.links(1));
  private List<Forest.Link> links;
  private Path root;

  /** The sides share one tree, so each looks which version it has now. */
  @Setup(Level.Iteration)
  public void choose() throws Exception {
    root = Fixture.place("tmpfs").resolve("resync");
    if (!Files.exists(root)) {
      Forest.make(root, versions.get(0));
    }
    links = versions.get(holds(versions.get(0)) ? 1 : 0);
    Fixture.run("sync");
  }

  private boolean holds(List<Forest.Link> version) throws IOException {
    Forest.Link last = version.get(Forest.LINKS - 100);
    return Files.readSymbolicLink(root.resolve(last.path())).toString().equals(last.target());
  }

  @TearDown(Level.Iteration)
  public void check() throws IOException {
    if (!holds(links)) {
      throw new IllegalStateException("The tree was not brought up to date");
    }
  }

  @Benchmark
  public SyncResult nulpad() throws IOException {
    return Forest.sync(root, links, 1);
  }

  @Benchmark
  public SyncResult nulpadOnTwoThreads() throws IOException {
    return Forest.sync(root, links, 2);
  }

  @Benchmark
  public void nioRemake() throws IOException {
    Nio.walk(root, true);
    Forest.make(root, links);
  }

  @Benchmark
  public void nioMend() throws IOException {
    Forest.mend(root, links, false);
  }

  @Benchmark
  public void nioMendOnTwoThreads() throws IOException {
    Forest.mend(root, links, true);
  }
}
