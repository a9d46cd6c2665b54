package dev.nulpad.bench;

import dev.nulpad.bench.Plan.Comparison;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The ratios as Markdown tables. */
final class Report {
  private final StringBuilder text = new StringBuilder();
  private final List<Run> runs;

  private Report(List<Run> runs) {
    this.runs = runs;
  }

  /** Each section starts with {@code origin}, the sentence that names this run. */
  static Results of(List<Comparison> comparisons, List<Run> runs, String origin)
      throws SQLException {
    Map<String, String> sections = new LinkedHashMap<>();
    for (var table : group(comparisons, Comparison::table).entrySet()) {
      Report report = new Report(runs);
      report.text.append('\n').append(origin).append('\n');
      if (table.getKey().equals(Plan.SQLITE)) {
        report.text.append(SqliteBench.describe());
      }
      if (table.getValue().get(0).isInGrid()) {
        runs.forEach(run -> report.grid(table.getValue(), run));
      } else {
        report.list(table.getValue());
      }
      sections.put(table.getKey(), report.text.toString());
    }
    return new Results(sections);
  }

  private void list(List<Comparison> rows) {
    List<Run> runs =
        this.runs.stream()
            .filter(run -> rows.stream().anyMatch(row -> run.ratio(row) != null))
            .toList();
    List<String> header = new ArrayList<>(List.of("work", "against"));
    runs.forEach(run -> header.addAll(List.of("JDK " + run.jdk, "time, heap")));
    start(header);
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
    if (rows.isEmpty()) {
      return;
    }
    List<String> peers = List.copyOf(group(rows, Comparison::peer).keySet());
    List<String> header = new ArrayList<>(List.of("text, on JDK " + run.jdk, "time, heap"));
    header.addAll(peers);
    start(header);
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

  private void start(List<String> header) {
    text.append('\n');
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
