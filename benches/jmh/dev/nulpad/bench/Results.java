package dev.nulpad.bench;

import dev.nulpad.bench.Plan.Comparison;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The page of results, as the Markdown of each section by its title. A run replaces some sections
 * and keeps the rest. The chart is drawn from the page, so the two always agree.
 */
record Results(Map<String, String> sections) {
  private static final String HEAD =
      """
      # Benchmark results

      `./dev bench` writes this file, and each section names the run that it is from. Each figure is the
      peer's time divided by nulpad's, so above 1 nulpad is faster, and **bold** marks a loss. "Time, heap"
      is nulpad's own cost for one operation, and the garbage that it makes.
      [Performance](performance.md#method) has the machine and the method.
      """;

  static Results parse(String page) {
    Map<String, String> sections = new LinkedHashMap<>();
    Stream.of(page.split("\n## "))
        .skip(1)
        .map(section -> section.split("\n", 2))
        .forEach(titleAndBody -> sections.put(titleAndBody[0], titleAndBody[1]));
    return new Results(sections);
  }

  /**
   * These sections in the plan's order, with {@code newer}'s in place of those in {@code titles}.
   */
  Results replace(List<String> titles, Results newer) {
    Map<String, String> merged = new LinkedHashMap<>();
    for (Comparison row : Plan.comparisons()) {
      Results source = titles.contains(row.table()) ? newer : this;
      merged.computeIfAbsent(row.table(), source.sections::get);
    }
    return new Results(merged);
  }

  /** A comparison's ratio on each JDK for which the page has one. */
  SortedMap<Integer, Ratio> ratios(Comparison comparison) {
    List<List<String>> table =
        sections
            .getOrDefault(comparison.table(), "")
            .lines()
            .filter(line -> line.startsWith("| "))
            .map(line -> Stream.of(line.substring(1).split("\\|")).map(String::strip).toList())
            .toList();
    SortedMap<Integer, Ratio> ratios = new TreeMap<>();
    String work = "";
    List<String> header = List.of();
    for (List<String> cells : table) {
      header = cells.get(0).matches("work|text, on JDK .*") ? cells : header;
      // Only the first row of each piece of work names it.
      work = cells.get(0).isEmpty() ? work : cells.get(0);
      for (int column = 2; column < cells.size(); column++) {
        String peer = comparison.isInGrid() ? header.get(column) : cells.get(1);
        if (work.equals(comparison.work())
            && peer.equals(comparison.peer())
            && cells.get(column).contains("±")) {
          ratios.put(
              Integer.valueOf(header.get(comparison.isInGrid() ? 0 : column).replaceAll(".* ", "")),
              Ratio.parse(cells.get(column).replace("*", "")));
        }
      }
    }
    return ratios;
  }

  String markdown() {
    StringBuilder page = new StringBuilder(HEAD);
    sections.forEach((title, body) -> page.append("\n## ").append(title).append('\n').append(body));
    return page.toString();
  }
}
