package dev.nulpad.bench;

import dev.nulpad.bench.Plan.Comparison;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;

/** The results on one JDK. */
final class Run {
  final int jdk;
  final Map<Case, RunResult> results = new LinkedHashMap<>();

  /** Why a case did not run. */
  final Map<Case, String> skipped = new HashMap<>();

  Run(int jdk) {
    this.jdk = jdk;
  }

  /** Adds a fork to a case's result. */
  void add(Case measured, RunResult fork) {
    results.merge(
        measured,
        fork,
        (earlier, later) ->
            new RunResult(
                earlier.getParams(),
                Stream.of(earlier, later)
                    .flatMap(result -> result.getBenchmarkResults().stream())
                    .toList()));
  }

  /** Null if either side did not run. */
  Ratio ratio(Comparison comparison) {
    if (!results.containsKey(comparison.theirs()) || !results.containsKey(comparison.ours())) {
      return null;
    }
    return Ratio.of(iterations(comparison.theirs()), iterations(comparison.ours()));
  }

  private double[][] iterations(Case measured) {
    return results.get(measured).getBenchmarkResults().stream()
        .map(fork -> fork.getIterationResults().stream())
        .map(turns -> turns.mapToDouble(turn -> turn.getPrimaryResult().getScore()).toArray())
        .toArray(double[][]::new);
  }

  String time(Case measured) {
    double nanos = results.get(measured).getPrimaryResult().getScore();
    if (nanos >= 1e6) {
      return String.format(Locale.ROOT, "%.0f ms", nanos / 1e6);
    }
    return nanos >= 1e4
        ? String.format(Locale.ROOT, "%.0f µs", nanos / 1e3)
        : String.format(Locale.ROOT, nanos < 100 ? "%.1f ns" : "%.0f ns", nanos);
  }

  double heapBytes(Case measured) {
    return results.get(measured).getSecondaryResults().get("gc.alloc.rate.norm").getScore();
  }
}
