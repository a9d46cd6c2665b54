package dev.nulpad.bench;

import dev.nulpad.Encoding;
import dev.nulpad.NativeStrings;
import dev.nulpad.StringScope;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Packing lists of 96-character paths. An invocation takes one list until it has done them all. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 40, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(ListBench.PATHS)
public class ListBench {
  static final int PATHS = 100_000;
  private static final int LIST = 10_000;
  private static final int CHUNK = 512 * 1024;

  private List<String> texts;

  @Setup
  public void generate() {
    texts = new ArrayList<>(List.of(Texts.generate("ascii", 96, LIST)));
  }

  /** Every side starts on fresh pages. Otherwise chance decides whose memory malloc has kept. */
  @Setup(Level.Invocation)
  public void giveMemoryBack() throws InterruptedException {
    System.gc();
    // Direct buffers are freed on another thread.
    Thread.sleep(5);
    Natives.trimHeap();
  }

  @Benchmark
  public void appendAll(Blackhole sink) {
    for (int done = 0; done < PATHS; done += LIST) {
      sink.consume(NativeStrings.of(Encoding.UTF_8, texts));
    }
  }

  /** The memory is given back at once. */
  @Benchmark
  public void argv(Blackhole sink) {
    for (int done = 0; done < PATHS; done += LIST) {
      try (StringScope strings = StringScope.open()) {
        sink.consume(strings.argv(texts));
      }
    }
  }

  /** Copies and terminates into direct memory, with no check for NUL and no index. */
  @Benchmark
  public void getBytes(Blackhole sink) {
    ByteBuffer chunk = ByteBuffer.allocate(0);
    for (int done = 0; done < PATHS; done += LIST) {
      for (String text : texts) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        if (chunk.remaining() <= bytes.length) {
          sink.consume(chunk = ByteBuffer.allocateDirect(CHUNK));
        }
        chunk.put(bytes).put((byte) 0);
      }
    }
  }
}
