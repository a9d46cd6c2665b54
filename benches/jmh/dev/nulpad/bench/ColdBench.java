package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ForkJoinPool;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** An ext4 image behind a loop device with direct I/O, mounted anew for each operation. */
@State(Scope.Benchmark)
@Warmup(iterations = 2)
@Measurement(iterations = 8)
public class ColdBench {
  private final ForkJoinPool pool = new ForkJoinPool(32);
  private final Path point = Fixture.home().resolve("cold");
  private final Path root = point.resolve("tree");

  @Setup(Level.Iteration)
  public void mount() throws Exception {
    String image = Fixture.home() + "/image";
    if (!Files.exists(point)) {
      Fixture.makeExt4(image, 100_000, "512m");
      Fixture.run("mount", "-o", "loop", image, Files.createDirectory(point).toString());
      Fixture.makeShallow(root, ShallowBench.ENTRIES);
      unmount();
      Fixture.run("sync");
    }
    // Detaching a device that is in use makes it go with its mount.
    Fixture.run(
        "sh",
        "-ec",
        "d=$(losetup --find --show --direct-io=on \"$0\"); mount -o ro \"$d\" \"$1\"; losetup"
            + " --detach \"$d\"",
        image,
        point.toString());
  }

  @TearDown(Level.Iteration)
  public void unmount() throws Exception {
    Fixture.run("umount", point.toString());
  }

  @Benchmark
  public long scan() throws IOException {
    return TreeBench.sizes(NativeFiles.utf8().scan(root));
  }

  @Benchmark
  public long nioWalk() throws IOException {
    return Nio.walk(root, false);
  }

  @Benchmark
  public long nioInPool() {
    return pool.invoke(Nio.walkTask(root, false));
  }

  @Benchmark
  public void bfs() throws Exception {
    ShallowBench.runBfs(root.toString());
  }

  @Benchmark
  public void fd() throws Exception {
    ShallowBench.runFd(root.toString(), Runtime.getRuntime().availableProcessors());
  }
}
