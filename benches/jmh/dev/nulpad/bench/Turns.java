package dev.nulpad.bench;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;

/**
 * Makes forks take turns, an iteration each, by passing a byte round a ring of named pipes. It is a
 * profiler because that is JMH's hook around an iteration and its set-up.
 */
public final class Turns implements InternalProfiler {
  static final String OWN_PIPE = "bench.turn.own";
  static final String NEXT_PIPE = "bench.turn.next";

  private RandomAccessFile own;
  private RandomAccessFile next;
  private int finished;

  @Override
  public String getDescription() {
    return "Takes turns with the other forks of a heat";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    try {
      if (own == null) {
        // Opened for both directions, a pipe does not wait for its other end.
        own = new RandomAccessFile(System.getProperty(OWN_PIPE), "rw");
        next = new RandomAccessFile(System.getProperty(NEXT_PIPE), "rw");
        own.readByte();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits after the last iteration too, so that no JVM shuts down while another is measured. */
  @Override
  public List<Result<?>> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    try {
      next.writeByte(0);
      own.readByte();
      if (++finished == benchmark.getWarmup().getCount() + benchmark.getMeasurement().getCount()) {
        next.writeByte(0);
      }
      return List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
