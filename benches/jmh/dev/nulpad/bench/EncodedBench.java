package dev.nulpad.bench;

import dev.nulpad.Encoding;
import dev.nulpad.NativeStrings;
import dev.nulpad.internal.Encoded;
import dev.nulpad.internal.jni.Conversion;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Strings that are encoded once, against the floor of an empty JNI call. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class EncodedBench {
  private static final int COUNT = 256;
  private static final int BULK = 100_000;

  private final List<String> texts = List.of(Texts.generate("ascii", 96, BULK));
  private final Encoded[] encoded =
      texts.stream().limit(COUNT).map(Conversion::encode).toArray(Encoded[]::new);
  private int position;

  /** Fetches its argument as the others do. */
  @Benchmark
  public long emptyCall() {
    return Natives.empty(encoded[position++ & (COUNT - 1)].address());
  }

  @Benchmark
  public long pass() {
    return Conversion.pass(encoded[position++ & (COUNT - 1)]);
  }

  @Benchmark
  public long passWithFrame() {
    return Conversion.passWithFrame(encoded[position++ & (COUNT - 1)]);
  }

  /** Includes getting the memory, and the collections that give it back. */
  @Benchmark
  @OperationsPerInvocation(BULK)
  public NativeStrings bulkAppend() {
    return NativeStrings.of(Encoding.UTF_8, texts);
  }

  /** As {@code statAll} does it, in memory that is freed at once. */
  @Benchmark
  @OperationsPerInvocation(BULK)
  public int bulkForOneCall() {
    return Conversion.encodeForOneCall(texts);
  }

  /** The least that any packing pays: fresh direct memory of the same size, and nothing else. */
  @Benchmark
  @OperationsPerInvocation(BULK)
  public void freshMemory(Blackhole sink) {
    for (int left = 104 * BULK; left > 0; left -= 512 * 1024) {
      sink.consume(java.nio.ByteBuffer.allocateDirect(512 * 1024));
    }
  }
}
