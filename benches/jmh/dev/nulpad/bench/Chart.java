package dev.nulpad.bench;

import dev.nulpad.bench.Plan.Comparison;
import java.util.List;
import java.util.Locale;

/** The headline ratios as an SVG bar chart, with a bar for each JDK. */
final class Chart {
  private static final String[] COLOURS = {"#1f6fb2", "#e08a1e", "#3a9a5c", "#8a5fb0"};
  private static final int WIDTH = 900;
  private static final int LEFT = 470;
  private static final int TOP = 56;
  private static final int BAR = 13;

  private final StringBuilder svg = new StringBuilder();

  private Chart() {}

  static String of(List<Comparison> comparisons, List<Run> runs) {
    List<Comparison> rows =
        comparisons.stream()
            .filter(
                row -> row.isHeadline() && runs.stream().anyMatch(run -> run.ratio(row) != null))
            .toList();
    double largest = 1;
    for (Comparison row : rows) {
      for (Run run : runs) {
        largest =
            run.ratio(row) == null
                ? largest
                : Math.max(largest, run.ratio(row).value() + run.ratio(row).error());
      }
    }
    return new Chart().draw(rows, runs, (WIDTH - LEFT - 50) / largest);
  }

  private String draw(List<Comparison> rows, List<Run> runs, double scale) {
    int rowHeight = BAR * runs.size() + 10;
    int bottom = TOP + rows.size() * rowHeight;
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif'"
            + " font-size='12'>",
        WIDTH, bottom + 24);
    add("<rect width='100%%' height='100%%' fill='white'/>");
    add("<text x='12' y='24' font-size='15' font-weight='bold'>Times as fast as each peer</text>");
    for (int column = 0; column < runs.size(); column++) {
      add(
          "<rect x='%d' y='14' width='12' height='12' fill='%s'/>",
          LEFT + 90 * column, colour(column));
      add("<text x='%d' y='24'>JDK %d</text>", LEFT + 90 * column + 17, runs.get(column).jdk);
    }
    add(
        "<path d='M%.1f %dV%d' stroke='#777' stroke-dasharray='3 3'/>",
        LEFT + scale, TOP - 8, bottom);
    add(
        "<text x='%.1f' y='%d' text-anchor='middle' fill='#555'>level</text>",
        LEFT + scale, bottom + 14);
    for (int index = 0; index < rows.size(); index++) {
      Comparison row = rows.get(index);
      int y = TOP + index * rowHeight;
      String label = (row.work() + " vs " + row.peer()).replace("`", "");
      add(
          "<text x='%d' y='%d' text-anchor='end'>%s</text>",
          LEFT - 8, y + BAR * runs.size() / 2 + 4, label);
      for (int column = 0; column < runs.size(); column++) {
        bar(runs.get(column).ratio(row), y + column * BAR, scale, colour(column));
      }
    }
    return svg + "</svg>\n";
  }

  private void bar(Ratio ratio, int y, double scale, String colour) {
    if (ratio != null) {
      double low = LEFT + Math.max(0, ratio.value() - ratio.error()) * scale;
      double high = LEFT + (ratio.value() + ratio.error()) * scale;
      add(
          "<rect x='%d' y='%d' width='%.1f' height='%d' fill='%s'/>",
          LEFT, y, ratio.value() * scale, BAR - 1, colour);
      add("<path d='M%.1f %dH%.1f' stroke='black'/>", low, y + BAR / 2, high);
      add(
          "<text x='%.1f' y='%d' font-size='11'>%.2f</text>",
          Math.max(high, LEFT + scale) + 5, y + BAR - 3, ratio.value());
    }
  }

  private static String colour(int column) {
    return COLOURS[column % COLOURS.length];
  }

  private void add(String element, Object... values) {
    svg.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
