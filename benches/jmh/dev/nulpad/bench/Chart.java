package dev.nulpad.bench;

import dev.nulpad.bench.Plan.Comparison;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/** The headline ratios as an SVG bar chart, with a bar for each JDK. */
final class Chart {
  private static final String[] COLOURS = {"#1f6fb2", "#e08a1e", "#3a9a5c", "#8a5fb0"};
  private static final int WIDTH = 900;
  private static final int LEFT = 470;
  private static final int TOP = 56;
  private static final int BAR = 13;

  private final StringBuilder svg = new StringBuilder();

  private Chart() {}

  static String of(Results results) {
    Map<String, Map<Integer, Ratio>> rows = new LinkedHashMap<>();
    SortedSet<Integer> jdks = new TreeSet<>();
    double largest = 1;
    for (Comparison row : Plan.comparisons()) {
      Map<Integer, Ratio> ratios = row.isHeadline() ? results.ratios(row) : Map.of();
      for (Ratio ratio : ratios.values()) {
        largest = Math.max(largest, ratio.value() + ratio.error());
      }
      if (!ratios.isEmpty()) {
        rows.put((row.work() + " vs " + row.peer()).replace("`", ""), ratios);
        jdks.addAll(ratios.keySet());
      }
    }
    return new Chart().draw(rows, List.copyOf(jdks), (WIDTH - LEFT - 50) / largest);
  }

  private String draw(Map<String, Map<Integer, Ratio>> rows, List<Integer> jdks, double scale) {
    int rowHeight = BAR * jdks.size() + 10;
    int bottom = TOP + rows.size() * rowHeight;
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif'"
            + " font-size='12'>",
        WIDTH, bottom + 24);
    add("<rect width='100%%' height='100%%' fill='white'/>");
    add("<text x='12' y='24' font-size='15' font-weight='bold'>Times as fast as each peer</text>");
    for (int column = 0; column < jdks.size(); column++) {
      add(
          "<rect x='%d' y='14' width='12' height='12' fill='%s'/>",
          LEFT + 90 * column, colour(column));
      add("<text x='%d' y='24'>JDK %d</text>", LEFT + 90 * column + 17, jdks.get(column));
    }
    add(
        "<path d='M%.1f %dV%d' stroke='#777' stroke-dasharray='3 3'/>",
        LEFT + scale, TOP - 8, bottom);
    add(
        "<text x='%.1f' y='%d' text-anchor='middle' fill='#555'>level</text>",
        LEFT + scale, bottom + 14);
    int y = TOP;
    for (String label : rows.keySet()) {
      add(
          "<text x='%d' y='%d' text-anchor='end'>%s</text>",
          LEFT - 8, y + BAR * jdks.size() / 2 + 4, label);
      for (int column = 0; column < jdks.size(); column++) {
        bar(rows.get(label).get(jdks.get(column)), y + column * BAR, scale, colour(column));
      }
      y += rowHeight;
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
          "<text x='%.1f' y='%d' font-size='11'>%s</text>",
          Math.max(high, LEFT + scale) + 5, y + BAR - 3, ratio.toString().split(" ")[0]);
    }
  }

  private static String colour(int column) {
    return COLOURS[column % COLOURS.length];
  }

  private void add(String element, Object... values) {
    svg.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
