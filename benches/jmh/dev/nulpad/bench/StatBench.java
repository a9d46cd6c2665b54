package dev.nulpad.bench;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import dev.nulpad.Encoding;
import dev.nulpad.NativeFiles;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import jnr.posix.FileStat;
import jnr.posix.POSIX;
import jnr.posix.POSIXFactory;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.infra.ThreadParams;

/** One whole stat, over paths drawn from the tree. Each thread draws its own. */
@State(Scope.Thread)
@OperationsPerInvocation(StatBench.COUNT)
@Warmup(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 12, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class StatBench {
  static final int COUNT = 256;

  private static final NativeFiles FILES = NativeFiles.utf8();

  @Param({"present", "missing"})
  public String file;

  private String[] paths;
  private NativeStrings packed;
  private NativeString[] encoded;

  /** Direct mapping, which is JNA's fast way. */
  static final class Jna {
    static final Memory RESULT = new Memory(256);

    static {
      com.sun.jna.Native.register(Jna.class, "c");
    }

    static native int stat(String path, Pointer result);
  }

  static final class Jnr {
    static final POSIX POSIX = POSIXFactory.getNativePOSIX();
    static final FileStat RESULT = POSIX.allocateStat();
  }

  @State(Scope.Benchmark)
  public static class SharedTree {
    List<String> paths;

    @Setup
    public void create() throws Exception {
      paths = Fixture.paths(Fixture.shared(100_000), 100_000);
    }
  }

  @Setup
  public void draw(SharedTree tree, ThreadParams thread) {
    String suffix = file.equals("missing") ? "x" : "";
    paths =
        new Random(thread.getThreadIndex())
            .ints(COUNT, 0, tree.paths.size())
            .mapToObj(i -> tree.paths.get(i) + suffix)
            .toArray(String[]::new);
    packed = NativeStrings.of(Encoding.UTF_8, List.of(paths));
    encoded = packed.toArray(new NativeString[0]);
    if (Stream.of(paths).anyMatch(path -> Files.exists(Path.of(path)) != suffix.isEmpty())) {
      throw new IllegalStateException("The fixture is not what the benchmark claims");
    }
  }

  @Benchmark
  public long nativeLoop() {
    return Natives.statLoop(packed.argv(), COUNT);
  }

  /** The floor for any Java API that returns after each call: the same loop, crossing each time. */
  @Benchmark
  public void bareJniCall(Blackhole sink) {
    long argv = packed.argv();
    for (int i = 0; i < COUNT; i++) {
      sink.consume(Natives.statLoop(argv + (long) i * Long.BYTES, 1));
    }
  }

  @Benchmark
  public void nulpad(Blackhole sink) throws IOException {
    for (String path : paths) {
      sink.consume(FILES.statOrNull(path));
    }
  }

  @Benchmark
  public void nulpadEncoded(Blackhole sink) throws IOException {
    for (NativeString path : encoded) {
      sink.consume(FILES.statOrNull(path));
    }
  }

  /** For a missing file each peer uses its way without an exception, if it has one. */
  @Benchmark
  public void nio(Blackhole sink) throws IOException {
    boolean missing = file.equals("missing");
    for (String path : paths) {
      sink.consume(
          missing
              ? Files.exists(Path.of(path))
              : Files.readAttributes(Path.of(path), BasicFileAttributes.class));
    }
  }

  @Benchmark
  public void nulpadThroughNio(Blackhole sink) throws IOException {
    nulpad(sink);
  }

  @Benchmark
  public void nioUnix(Blackhole sink) throws IOException {
    for (String path : paths) {
      sink.consume(Nio.everyAttribute(Path.of(path)));
    }
  }

  @Benchmark
  public void ioFile(Blackhole sink) {
    for (String path : paths) {
      sink.consume(new File(path).lastModified());
    }
  }

  @Benchmark
  public void bazelLibrary(Blackhole sink) throws Throwable {
    boolean missing = file.equals("missing");
    for (String path : paths) {
      sink.consume(missing ? Bazel.statWithoutException(path) : Bazel.stat(path));
    }
  }

  @Benchmark
  public void jna(Blackhole sink) {
    for (String path : paths) {
      sink.consume(
          Jna.stat(path, Jna.RESULT) == 0
              ? Jna.RESULT.getLong(48)
              : com.sun.jna.Native.getLastError());
    }
  }

  @Benchmark
  public void jnrPosix(Blackhole sink) {
    for (String path : paths) {
      sink.consume(
          Jnr.POSIX.stat(path, Jnr.RESULT) == 0 ? Jnr.RESULT.st_size() : Jnr.POSIX.errno());
    }
  }

  @Benchmark
  public void ffmConfined(Blackhole sink) throws Throwable {
    for (String path : paths) {
      sink.consume(Ffm.PEER.statConfined(path));
    }
  }

  @Benchmark
  public void ffmReused(Blackhole sink) throws Throwable {
    for (String path : paths) {
      sink.consume(Ffm.PEER.statReused(path));
    }
  }
}
