package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import dev.nulpad.SyncResult;
import java.io.IOException;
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

/** Making a forest of links where there was nothing. */
@State(Scope.Benchmark)
@Warmup(iterations = 1)
@Measurement(iterations = 5)
public class LinksBench {
  private final List<Forest.Link> links = Forest.links(0);
  private Path root;

  @Setup
  public void choose() throws Exception {
    root = Fixture.place("tmpfs").resolve("links");
  }

  @TearDown(Level.Iteration)
  public void remove() throws Exception {
    Fixture.removeAfterCheck(root, Forest.LINKS);
  }

  private void all(int threads) throws IOException {
    String prefix = root + "/";
    NativeFiles.utf8()
        .withThreads(threads)
        .symlinkAll(
            links.stream().map(Forest.Link::target).toList(),
            links.stream().map(link -> prefix + link.path()).toList());
  }

  @Benchmark
  public SyncResult syncTree() throws IOException {
    return Forest.sync(root, links, 1);
  }

  @Benchmark
  public SyncResult syncTreeOnTwoThreads() throws IOException {
    return Forest.sync(root, links, 2);
  }

  @Benchmark
  public void symlinkAll() throws IOException {
    all(1);
  }

  @Benchmark
  public void nio() throws IOException {
    Forest.make(root, links);
  }

  @Benchmark
  public void nioOnTwoThreads() throws IOException {
    Nio.inHalves(links, half -> Forest.make(root, half));
  }
}
