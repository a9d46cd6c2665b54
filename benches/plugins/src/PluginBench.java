import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Times each example plugin and its peer by turns. run.sh prepares the working directory. */
public final class PluginBench {
  private static final int FILES_IN_A_DIRECTORY = 50;

  private final Tool tool;
  private final int files;
  private final Random random = new Random(1);
  private final Row firstRun = new Row("first run");
  private final Row secondRun = new Row("no change, second run");
  private final Row noChange = new Row("no change, third run");
  private final Row oneChange = new Row("one change");

  private PluginBench(Tool tool, int files) {
    this.tool = tool;
    this.files = files;
  }

  /** The arguments are the turns, the files, Gradle's command, {@code --} and Maven's. */
  public static void main(String[] arguments) throws Exception {
    int turns = Integer.parseInt(arguments[0]);
    int files = Integer.parseInt(arguments[1]);
    if (turns < 2 || files < 1) {
      throw new IllegalArgumentException("It takes at least 2 turns and 1 file");
    }
    List<String> words = List.of(arguments);
    int gap = words.indexOf("--");
    // Maven goes first, because Gradle's daemon compiles and collects for a while after a build.
    new PluginBench(Tool.maven(words.subList(gap + 1, words.size())), files).run(turns);
    new PluginBench(Tool.gradle(words.subList(2, gap)), files).run(turns);
  }

  private void run(int turns) throws Exception {
    makeSources();
    // A daemon warms up in the turns before 0.
    for (int turn = tool.hasDaemon() ? -1 : 0; turn < turns; turn++) {
      discardOutputs();
      time(firstRun, turn);
      // This build may do work that later ones are spared, so it has a row of its own.
      time(secondRun, turn);
      time(noChange, turn);
      Files.writeString(source(random.nextInt(files)), "edit", StandardOpenOption.APPEND);
      time(oneChange, turn);
    }
    System.out.printf(
        Locale.ROOT, "Against %s, %,d files, %d turns:%n%n", tool.peerName(), files, turns);
    List.of(Row.HEADING, firstRun, secondRun, noChange, oneChange, "").forEach(System.out::println);
  }

  private void time(Row row, int turn) throws Exception {
    boolean isPeerFirst = turn % 2 == 0;
    Tool.Time first = flushAndBuild(isPeerFirst ? tool.peer() : tool.ours());
    Tool.Time second = flushAndBuild(isPeerFirst ? tool.ours() : tool.peer());
    Tool.Time ours = isPeerFirst ? second : first;
    Tool.Time peer = isPeerFirst ? first : second;
    System.err.println("Turn " + turn + ": ours " + ours + ", peer " + peer);
    if (turn >= 0) {
      row.add(ours, peer);
    }
    if (row == oneChange || turn == 0 && row == firstRun) {
      Tool.run(tool.buildDirectory(), List.of("diff", "-rq", "ours", "peer"));
    }
  }

  /** No build pays for writing back what the one before it wrote. */
  private Tool.Time flushAndBuild(String target) throws Exception {
    Tool.run(tool.project(), List.of("sync"));
    return tool.build(target);
  }

  /** They are moved and not deleted: on some file systems a large deletion slows the next copy. */
  private void discardOutputs() throws IOException {
    if (Files.exists(tool.buildDirectory())) {
      Files.move(tool.buildDirectory(), Files.createTempDirectory(Path.of(""), "old").resolve("x"));
    }
  }

  private void makeSources() throws IOException {
    for (int index = 0; index < files; index++) {
      Path file = source(index);
      if (index % FILES_IN_A_DIRECTORY == 0) {
        Files.createDirectories(file.getParent());
        Files.writeString(file.resolveSibling("excluded.tmp"), "Not copied");
      }
      byte[] contents = new byte[100 + random.nextInt(3_900)];
      random.nextBytes(contents);
      Files.write(file, contents);
    }
  }

  private Path source(int index) {
    int directory = index / FILES_IN_A_DIRECTORY;
    return tool.project()
        .resolve("assets/module" + directory / 100)
        .resolve("group" + directory / 10 % 10)
        .resolve("set" + directory % 10)
        .resolve("resource" + index + ".dat");
  }
}
