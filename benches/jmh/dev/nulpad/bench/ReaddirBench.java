package dev.nulpad.bench;

import dev.nulpad.DirEntry;
import dev.nulpad.NativeFiles;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Every name and type of a directory with 1,000 entries. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 250, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 12, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class ReaddirBench {
  private String directory;

  @Setup
  public void create() throws Exception {
    directory = Fixture.flat().toString();
  }

  @Benchmark
  public void nulpad(Blackhole sink) throws IOException {
    for (DirEntry entry : NativeFiles.utf8().readdir(directory)) {
      sink.consume(entry.name());
      sink.consume(entry.type());
    }
  }

  @Benchmark
  public void bazelLibrary(Blackhole sink) throws Throwable {
    Bazel.readdir(directory, sink);
  }

  @Benchmark
  public long nativeLoop() {
    return Natives.readdirLoop(directory);
  }
}
