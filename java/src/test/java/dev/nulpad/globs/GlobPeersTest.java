package dev.nulpad.globs;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.support.Git;
import dev.nulpad.support.Patterns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.tools.ant.DirectoryScanner;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Generated patterns and trees through nulpad, and through the real Ant, plexus and git. */
@Tag("unix")
@Tag("any-jvm")
class GlobPeersTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void antAndPlexusSelectTheSame(int seed) throws IOException {
    Random random = new Random(seed);
    Path root = dir.resolve("root");
    Patterns.tree(root, random, true);
    List<String> all = FILES.glob(root.toString(), Glob.ant(List.of(), List.of()));
    Supplier<String> pattern = () -> Patterns.glob(random) + (random.nextInt(8) == 0 ? "/" : "");
    int found = 0;
    for (int round = 0; round < 150; round++) {
      List<String> includes = Patterns.some(random, 1, pattern);
      List<String> excludes = Patterns.some(random, 0, pattern);
      boolean ignoresCase = random.nextInt(4) == 0;
      boolean hasDefaults = random.nextBoolean();
      Glob glob =
          Glob.ant(includes, excludes).withIgnoreCase(ignoresCase).withDefaultExcludes(hasDefaults);
      List<String> ours = FILES.glob(root.toString(), glob);
      found += ours.size();
      assertEquals(all.stream().filter(glob::matches).toList(), ours, glob.toString());

      String[] allExcludes =
          Stream.concat(
                  excludes.stream(),
                  Stream.of(DirectoryScanner.getDefaultExcludes()).filter(any -> hasDefaults))
              .toArray(String[]::new);
      var plexus = new org.codehaus.plexus.util.DirectoryScanner();
      plexus.setBasedir(root.toFile());
      plexus.setIncludes(includes.toArray(String[]::new));
      plexus.setExcludes(allExcludes);
      plexus.setCaseSensitive(!ignoresCase);
      plexus.scan();
      assertEquals(Patterns.byBytes(List.of(plexus.getIncludedFiles())), ours, glob.toString());

      DirectoryScanner ant = new DirectoryScanner();
      ant.setBasedir(root.toFile());
      // With a wildcard at the start Ant walks the tree. Its shortcut past literal names has
      // quirks.
      ant.setIncludes(
          Stream.concat(includes.stream(), Stream.of("*nothing")).toArray(String[]::new));
      ant.setExcludes(allExcludes);
      ant.setCaseSensitive(!ignoresCase);
      ant.scan();
      assertEquals(Patterns.byBytes(List.of(ant.getIncludedFiles())), ours, glob.toString());
    }
    assertTrue(found > 1000, found + " files");
  }

  @Test
  void theDefaultExcludesAreAnts() {
    Glob glob = Glob.ant(List.of(), List.of()).withDefaultExcludes(true);
    for (String pattern : DirectoryScanner.getDefaultExcludes()) {
      assertFalse(glob.matches(pattern.replace("*", "x")), pattern);
    }
    assertTrue(glob.matches("a/.gitkeep"));
  }

  static String ignoreLine(Random random) {
    Supplier<String> piece =
        () ->
            Patterns.pick(
                random,
                "* * * ? a a b .x \u00E9 [ab] [!a] [a-c] []a] [[:upper:]] [[:nope:]] [a \\[a] \\a"
                    + " \\ ~ \\#a# \\!a [\\]-b] [^.]");
    Supplier<String> segment =
        () ->
            random.nextInt(5) == 0
                ? "**"
                : random.nextInt(3) == 0
                    ? Patterns.name(random)
                    : Patterns.join(random, "", 2, piece).replace("**", "*");
    return Patterns.pick(random, "_ _ _ ! ! / !/ #").replace("_", "")
        + Patterns.join(random, "/", random.nextBoolean() ? 1 : 3, segment)
        + Patterns.pick(random, "_ _ _ _ / + \\+").replace("_", "").replace('+', ' ');
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void gitIgnoresTheSame(int seed) throws Exception {
    Random random = new Random(seed);
    Path top = dir.resolve("top");
    List<Path> directories = Patterns.tree(top, random, true);
    Git.run(top, "init -q --template=");
    Files.createDirectory(top.resolve(".git/info"));
    for (int round = 0; round < 60; round++) {
      StringBuilder context = new StringBuilder();
      List<Path> files = new ArrayList<>(List.of(top.resolve(".git/info/exclude")));
      directories.subList(0, 4).forEach(directory -> files.add(directory.resolve(".gitignore")));
      for (Path file : files) {
        String text =
            Patterns.join(
                random, random.nextBoolean() ? "\n" : "\r\n", 4, () -> ignoreLine(random));
        Files.writeString(file, text);
        context.append("\n").append(top.relativize(file)).append(":\n").append(text);
      }
      Git.assertAgrees(top, context.toString());
      Git.assertAgrees(directories.get(1 + random.nextInt(6)), context.toString());
    }
  }

  @Test
  void ignoreFilesAsPeopleSaveThem() throws Exception {
    Git.run(dir, "init -q");
    for (String name : List.of("a.log", "b.tmp", "keep.tmp", "Icon\r", "$x", "c")) {
      touch(dir, name);
    }
    String text = "*.log\n# caf\u00E9\nIcon\r\r\n$x\n*.tmp\n!keep.tmp";
    for (String saved :
        List.of(
            text,
            "\uFEFF" + text,
            text.replace("\n", "\r\n"),
            text + "\r",
            text.replace("\n", "\r"),
            "\uFEFF\uFEFF" + text)) {
      for (String charset : List.of("UTF-8", "ISO-8859-1", "UTF-16", "UTF-16LE")) {
        Files.write(dir.resolve(".gitignore"), saved.getBytes(charset));
        Git.assertAgrees(dir, charset + " " + saved);
      }
    }
  }

  @Test
  void aWorkTreeSharesItsRepositorysExcludes() throws Exception {
    Path main = Files.createDirectory(dir.resolve("main"));
    Git.run(main, "init -q", "commit -q --allow-empty -m Start", "worktree add -q ../linked");
    Files.writeString(Path.of(touch(main, ".git/info/exclude")), "*.log");
    Files.writeString(dir.resolve(".gitignore"), "*");
    touch(dir, "linked/sub/a.log");
    touch(dir, "linked/sub/b");
    Git.assertAgrees(dir.resolve("linked"), "the top");
    assertEquals(
        List.of("b"), FILES.glob(dir + "/linked/sub", Glob.ant(List.of(), List.of()), true));
  }
}
