package dev.nulpad.bench;

import dev.nulpad.bench.Plan.Comparison;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The ratios as Markdown tables. */
final class Report {
  /** The table that has a column for each peer. */
  static final String GRID = "Conversion by script and length";

  private static final String HEAD =
      """
      # Benchmark results

      `./dev bench` writes this file. Each figure is the peer's time divided by nulpad's, so above 1
      nulpad is faster, and **bold** marks a loss. "Time, heap" is nulpad's own cost for one operation.
      [Performance](performance.md#method) has the machine and the method.
      """;

  private final StringBuilder text = new StringBuilder();
  private final List<Run> runs;

  private Report(List<Run> runs) {
    this.runs = runs;
  }

  static String of(List<Comparison> comparisons, List<Run> runs) {
    Report report = new Report(runs);
    group(comparisons, Comparison::table)
        .forEach(
            (title, rows) -> {
              if (title.equals(GRID)) {
                runs.forEach(run -> report.grid(rows, run));
              } else {
                report.list(title, rows);
              }
            });
    return HEAD + report.text;
  }

  private void list(String title, List<Comparison> rows) {
    List<Run> runs =
        this.runs.stream()
            .filter(run -> rows.stream().anyMatch(row -> run.ratio(row) != null))
            .toList();
    List<String> header = new ArrayList<>(List.of("work", "against"));
    runs.forEach(run -> header.addAll(List.of("JDK " + run.jdk, "time, heap")));
    start(title, header);
    String previous = "";
    for (Comparison row : rows) {
      boolean isFirst = !row.work().equals(previous);
      previous = row.work();
      List<String> cells = new ArrayList<>(List.of(isFirst ? row.work() : "", row.peer()));
      runs.forEach(run -> cells.addAll(List.of(cell(row, run), isFirst ? cost(row, run) : "")));
      line(cells);
    }
  }

  private void grid(List<Comparison> all, Run run) {
    List<Comparison> rows = all.stream().filter(row -> run.ratio(row) != null).toList();
    List<String> peers = List.copyOf(group(rows, Comparison::peer).keySet());
    List<String> header = new ArrayList<>(List.of("text", "time, heap"));
    header.addAll(peers);
    start(GRID + ", JDK " + run.jdk, header);
    group(rows, Comparison::work)
        .forEach(
            (work, cellsOfRow) -> {
              List<String> cells = new ArrayList<>(List.of(work, cost(cellsOfRow.get(0), run)));
              Map<String, List<Comparison>> byPeer = group(cellsOfRow, Comparison::peer);
              peers.forEach(
                  peer ->
                      cells.add(
                          byPeer.containsKey(peer) ? cell(byPeer.get(peer).get(0), run) : ""));
              line(cells);
            });
  }

  private static String cell(Comparison row, Run run) {
    Ratio ratio = run.ratio(row);
    if (ratio == null) {
      return run.skipped.getOrDefault(row.theirs(), run.skipped.get(row.ours()));
    }
    return ratio.value() < 1 ? "**" + ratio + "**" : ratio.toString();
  }

  private static String cost(Comparison row, Run run) {
    if (!run.results.containsKey(row.ours())) {
      return "";
    } else if (!row.ours().countsHeap()) {
      return run.time(row.ours()) + " against " + run.time(row.theirs());
    }
    double bytes = run.heapBytes(row.ours());
    String heap =
        bytes >= 1e6
            ? String.format(Locale.ROOT, "%.1f MB", bytes / 1e6)
            : Math.round(bytes) + " B";
    return run.time(row.ours()) + ", " + heap;
  }

  private void start(String title, List<String> header) {
    text.append("\n## ").append(title).append("\n\n");
    line(header);
    text.append("|---".repeat(header.size())).append("|\n");
  }

  private void line(List<String> cells) {
    text.append("| ").append(String.join(" | ", cells)).append(" |\n");
  }

  private static Map<String, List<Comparison>> group(
      List<Comparison> rows, Function<Comparison, String> key) {
    return rows.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
  }
}
