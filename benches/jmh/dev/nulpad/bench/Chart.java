package dev.nulpad.bench;

import dev.nulpad.bench.Plan.Comparison;
import dev.nulpad.bench.Plan.Topic;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.LongStream;

/** The headline ratios as an SVG bar chart: a panel for each topic, and a bar for each JDK. */
final class Chart {
  private static final String[] COLOURS = {"#1f6fb2", "#e08a1e", "#3a9a5c", "#8a5fb0"};
  private static final int WIDTH = 900;
  private static final int MARGIN = 12;
  private static final int PEERS = 250;
  private static final int LEFT = 520;
  private static final int LONGEST_BAR = WIDTH - LEFT - 55;
  private static final int BAR = 13;
  private static final int GAP = 7;
  private static final int LINE = 15;

  /** About as many characters as fit left of the peers. */
  private static final int WORK_COLUMNS = 34;

  private static final List<String> NOTES =
      List.of(
          "Each bar is the peer's time divided by nulpad's. Right of the dashed line, nulpad is"
              + " faster. Each panel has its own scale.",
          "A whisker is the 95% confidence interval of that ratio, widened to cover the ratio that"
              + " each forked JVM gave.");

  private final StringBuilder svg = new StringBuilder();
  private final List<Integer> jdks;
  private int y = 24;

  private Chart(List<Integer> jdks) {
    this.jdks = jdks;
  }

  static String of(Results results) {
    Map<Topic, Map<Comparison, Map<Integer, Ratio>>> panels = new EnumMap<>(Topic.class);
    SortedSet<Integer> jdks = new TreeSet<>();
    for (Comparison row : Plan.comparisons()) {
      Map<Integer, Ratio> ratios = row.isHeadline() ? results.ratios(row) : Map.of();
      if (!ratios.isEmpty()) {
        panels.computeIfAbsent(row.topic(), topic -> new LinkedHashMap<>()).put(row, ratios);
        jdks.addAll(ratios.keySet());
      }
    }
    Chart chart = new Chart(List.copyOf(jdks));
    chart.heading();
    panels.forEach(chart::panel);
    return chart.finish();
  }

  private void heading() {
    text(MARGIN, y, "font-size='15' font-weight='bold'", "Times as fast as each peer");
    for (int column = 0; column < jdks.size(); column++) {
      int x = LEFT + 90 * column;
      add("<rect x='%d' y='14' width='12' height='12' fill='%s'/>", x, colour(jdks.get(column)));
      text(x + 17, y, "", "JDK " + jdks.get(column));
    }
    y += 4;
    for (String note : NOTES) {
      y += LINE + 1;
      text(MARGIN, y, "fill='#555'", note);
    }
  }

  private void panel(Topic topic, Map<Comparison, Map<Integer, Ratio>> rows) {
    Scale scale =
        Scale.reaching(
            rows.values().stream()
                .flatMap(ratios -> ratios.values().stream())
                .mapToDouble(ratio -> ratio.value() + ratio.error())
                .max()
                .orElseThrow());
    y += 14;
    add("<path d='M%d %dH%d' stroke='#bbb'/>", MARGIN, y, WIDTH - MARGIN);
    y += 20;
    text(MARGIN, y, "font-size='14' font-weight='bold'", topic.title);
    text(PEERS, y, "fill='#555'", "against");
    y += 10;
    int top = y;
    int behindBars = svg.length();
    String work = "";
    int endOfWork = y;
    for (var row : rows.entrySet()) {
      if (!row.getKey().work().equals(work)) {
        work = row.getKey().work();
        y = Math.max(y, endOfWork);
        endOfWork = wrapped(work);
      }
      text(PEERS, y + BAR - 2, "", row.getKey().peer());
      row.getValue().forEach((jdk, ratio) -> bar(ratio, scale, colour(jdk)));
      y += GAP;
    }
    y = Math.max(y, endOfWork);
    String bars = svg.substring(behindBars);
    svg.setLength(behindBars);
    axis(scale, top);
    svg.append(bars);
    add("<path d='M%.1f %dV%d' stroke='#333' stroke-dasharray='3 3'/>", scale.x(1), top - 4, y);
    y += LINE;
  }

  /** Writes the name of a piece of work in its column, and returns where it ends. */
  private int wrapped(String work) {
    int below = y;
    String rest = work.replace("`", "");
    while (!rest.isEmpty()) {
      int space = rest.length() > WORK_COLUMNS ? rest.lastIndexOf(' ', WORK_COLUMNS) : -1;
      int end = space < 0 ? rest.length() : space;
      text(MARGIN, below + BAR - 2, "", rest.substring(0, end));
      rest = rest.substring(end).strip();
      below += LINE;
    }
    return below + GAP;
  }

  private void axis(Scale scale, int top) {
    for (long tick : scale.ticks()) {
      add("<path d='M%.1f %dV%d' stroke='#ddd'/>", scale.x(tick), top - 4, y);
      text(scale.x(tick), y + BAR, "text-anchor='middle' font-size='11' fill='#555'", tick + "×");
    }
  }

  private void bar(Ratio ratio, Scale scale, String colour) {
    double low = scale.x(ratio.value() - ratio.error());
    double high = scale.x(ratio.value() + ratio.error());
    add(
        "<rect x='%d' y='%d' width='%.1f' height='%d' fill='%s'/>",
        LEFT, y, scale.x(ratio.value()) - LEFT, BAR - 1, colour);
    add("<path d='M%.1f %dv6m0 -3H%.1fm0 -3v6' stroke='black' fill='none'/>", low, y + 3, high);
    text(
        Math.max(high, scale.x(1)) + 5,
        y + BAR - 3,
        "font-size='11'",
        ratio.toString().split(" ")[0]);
    y += BAR;
  }

  /** From 0 to a round number, in at most five steps of 1, 2 or 5 times a power of ten. */
  private record Scale(long step, long steps) {
    static Scale reaching(double largest) {
      for (long power = 1; ; power *= 10) {
        for (long step : new long[] {power, 2 * power, 5 * power}) {
          if (largest <= 5 * step) {
            return new Scale(step, Math.max(1, (long) Math.ceil(largest / step)));
          }
        }
      }
    }

    long[] ticks() {
      return LongStream.rangeClosed(0, steps).map(index -> index * step).toArray();
    }

    double x(double ratio) {
      return LEFT + Math.max(0, ratio) * LONGEST_BAR / (step * steps);
    }
  }

  private String finish() {
    return "<svg xmlns='http://www.w3.org/2000/svg' width='"
        + WIDTH
        + "' height='"
        + (y + MARGIN)
        + "' font-family='sans-serif' font-size='12'>\n"
        + "<rect width='100%' height='100%' fill='white'/>\n"
        + svg
        + "</svg>\n";
  }

  private String colour(int jdk) {
    return COLOURS[jdks.indexOf(jdk) % COLOURS.length];
  }

  private void text(double x, int baseline, String style, String markdown) {
    String escaped = markdown.replace("`", "").replace("&", "&amp;").replace("<", "&lt;");
    add("<text x='%.1f' y='%d' %s>%s</text>", x, baseline, style, escaped);
  }

  private void add(String element, Object... values) {
    svg.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
