package dev.nulpad.bench;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Warmup;

/** One edit and a watching tracker's answer, in trees of several sizes. */
@Warmup(iterations = 3, time = 600, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 8, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class WatchingBench {
  @Benchmark
  public long answer(ChangeStates.Watching state) throws IOException {
    return state.editAndAsk();
  }
}
