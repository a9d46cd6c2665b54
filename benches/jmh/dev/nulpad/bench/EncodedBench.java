package dev.nulpad.bench;

import dev.nulpad.internal.Encoded;
import dev.nulpad.internal.jni.Conversion;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Strings that are encoded once, against the floor of an empty JNI call. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class EncodedBench {
  private static final int COUNT = 256;

  private final Encoded[] encoded =
      Stream.of(Texts.generate("ascii", 96, COUNT)).map(Conversion::encode).toArray(Encoded[]::new);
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
}
