import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One case's times, a pair for each turn, as a row of a Markdown table. */
final class Row {
  static final String HEADING =
      """
      | case | the step, times as fast | nulpad | peer | the command, times as fast | nulpad | peer |
      |---|---|---|---|---|---|---|\
      """;

  /** Student's t for a 95% interval, from 2 turns on. The last is on the safe side for more. */
  private static final double[] T = {12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26};

  private final String name;
  private final List<Tool.Time> ours = new ArrayList<>();
  private final List<Tool.Time> peers = new ArrayList<>();

  Row(String name) {
    this.name = name;
  }

  void add(Tool.Time our, Tool.Time peer) {
    ours.add(our);
    peers.add(peer);
  }

  @Override
  public String toString() {
    return "| " + name + " | " + cells(Tool.Time::step) + " | " + cells(Tool.Time::command) + " |";
  }

  /** The means are geometric, so the ratio is that of the two times. */
  private String cells(ToDoubleFunction<Tool.Time> part) {
    double[] our = ours.stream().mapToDouble(part).map(Math::log).toArray();
    double[] peer = peers.stream().mapToDouble(part).map(Math::log).toArray();
    int turns = our.length;
    double mean = mean(peer) - mean(our);
    double squares =
        IntStream.range(0, turns).mapToDouble(i -> Math.pow(peer[i] - our[i] - mean, 2)).sum();
    double margin = T[Math.min(turns - 2, T.length - 1)] * Math.sqrt(squares / (turns - 1) / turns);
    double ratio = Math.exp(mean);
    return String.format(
        Locale.ROOT,
        (ratio < 1 ? "**%.2f ± %.2f**" : "%.2f ± %.2f") + " | %,.0f ms | %,.0f ms",
        ratio,
        ratio * margin,
        Math.exp(mean(our)),
        Math.exp(mean(peer)));
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }
}
