package dev.nulpad.bench;

import java.util.Arrays;
import java.util.Locale;
import org.openjdk.jmh.util.ListStatistics;

/** The peer's mean time over ours, and how far off that may be. */
record Ratio(double value, double error) {
  /**
   * From the times of iterations that ran in turns, a row for each fork. Forks that only one side
   * had are left out.
   *
   * <p>The error is the 95% interval of a ratio estimator, in which drift that both sides of a turn
   * share cancels out. That treats turns as independent, which a fork's compiled code and memory
   * layout make untrue, so the error is widened until it covers each fork's own ratio.
   */
  static Ratio of(double[][] theirs, double[][] ours) {
    int forks = Math.min(theirs.length, ours.length);
    double value = mean(Arrays.copyOf(theirs, forks)) / mean(Arrays.copyOf(ours, forks));
    ListStatistics residuals = new ListStatistics();
    double furthestFork = 0;
    for (int fork = 0; fork < forks; fork++) {
      for (int turn = 0; turn < ours[fork].length; turn++) {
        residuals.addValue(theirs[fork][turn] - value * ours[fork][turn]);
      }
      furthestFork =
          Math.max(furthestFork, Math.abs(mean(theirs[fork]) / mean(ours[fork]) - value));
    }
    double interval = residuals.getMeanErrorAt(0.95) / mean(Arrays.copyOf(ours, forks));
    return new Ratio(value, Math.max(interval, furthestFork));
  }

  private static double mean(double[]... forks) {
    return Arrays.stream(forks).flatMapToDouble(Arrays::stream).average().orElseThrow();
  }

  /** Reads what {@link #toString} wrote. */
  static Ratio parse(String text) {
    String[] parts = text.split(" ± ");
    return new Ratio(Double.parseDouble(parts[0]), Double.parseDouble(parts[1]));
  }

  @Override
  public String toString() {
    String digits = value >= 10 ? "%.1f" : "%.2f";
    return String.format(Locale.ROOT, digits + " ± " + digits, value, error);
  }
}
