package dev.nulpad.globs;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Snapshot;
import dev.nulpad.support.Patterns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.codehaus.plexus.util.DirectoryScanner;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code Glob.maven} against plexus's scanner, which Maven's plugins use. */
@Tag("unix")
@Tag("any-jvm")
class MavenGlobTest {
  @TempDir Path dir;

  private static String pattern(Random random) {
    String ant = Patterns.glob(random);
    return switch (random.nextInt(14)) {
      case 0 -> " " + ant + "\n";
      case 1 -> ant + Patterns.pick(random, "/ \\ //a");
      case 2 -> ant.replace('/', '\\');
      case 3 -> "%ant[" + ant + Patterns.pick(random, "] /]");
      case 4 -> Patterns.pick(random, "./ ../ a/../") + ant;
      case 5, 6 -> {
        String pieces = ".* .* a b [^/]* / \\\\ \\.x (a|b)+ (?!a) (?i)a .";
        yield "%regex[" + Patterns.join(random, "", 4, () -> Patterns.pick(random, pieces)) + "]";
      }
      default -> ant;
    };
  }

  private static List<String> plexus(
      Path root, List<String> includes, List<String> excludes, boolean defaults, boolean anyCase) {
    DirectoryScanner scanner = new DirectoryScanner();
    scanner.setBasedir(root.toFile());
    scanner.setIncludes(includes.isEmpty() ? null : includes.toArray(String[]::new));
    scanner.setExcludes(excludes.toArray(String[]::new));
    scanner.setCaseSensitive(!anyCase);
    if (defaults) {
      scanner.addDefaultExcludes();
    }
    scanner.scan();
    return Patterns.byBytes(List.of(scanner.getIncludedFiles()));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void plexusSelectsTheSame(int seed) throws IOException {
    Random random = new Random(seed);
    Path root = dir.resolve("root");
    Patterns.tree(root, random, true);
    List<String> all = FILES.glob(root.toString(), Glob.maven(List.of(), List.of()));
    int found = 0;
    for (int round = 0; round < 200; round++) {
      List<String> includes = Patterns.some(random, 0, () -> pattern(random));
      List<String> excludes =
          Patterns.some(random, 0, () -> (random.nextInt(9) == 0 ? "/" : "") + pattern(random));
      boolean defaults = random.nextBoolean();
      boolean anyCase = random.nextInt(4) == 0;
      Glob glob =
          Glob.maven(includes, excludes).withDefaultExcludes(defaults).withIgnoreCase(anyCase);
      List<String> ours = FILES.glob(root.toString(), glob);
      assertEquals(plexus(root, includes, excludes, defaults, anyCase), ours, glob.toString());
      assertEquals(all.stream().filter(glob::matches).toList(), ours, glob.toString());
      found += ours.size();
    }
    assertTrue(found > 1000, found + " files");
  }

  @Test
  void theDefaultExcludesArePlexuss() throws IOException {
    String[] ants = org.apache.tools.ant.DirectoryScanner.getDefaultExcludes();
    int place = 0;
    for (String pattern :
        Stream.of(ants, DirectoryScanner.DEFAULTEXCLUDES).flatMap(Stream::of).toList()) {
      touch(dir, place++ + "/" + pattern.replace("*", "x"));
      touch(dir, place++ + "/" + pattern.replace("*", "x") + "/below");
    }
    Glob glob = Glob.maven(List.of(), List.of()).withDefaultExcludes(true);
    assertEquals(plexus(dir, List.of(), List.of(), true, false), FILES.glob(dir.toString(), glob));
    assertTrue(glob.matches(".gitattributes"));
    assertFalse(glob.matches("RCS/a"));
  }

  @Test
  void aSlashAtTheStartIsDropped() {
    assertTrue(Glob.maven(List.of("/src/**/*.java"), List.of()).matches("src/a/B.java"));
  }

  @Test
  void aFaultyExpressionIsRefusedWithItsPlace() {
    PatternSyntaxException refusal =
        assertThrowsExactly(
            PatternSyntaxException.class, () -> Glob.maven(List.of("%regex[ab{x}]"), List.of()));
    assertEquals("%regex[ab{x}]", refusal.getPattern());
    assertTrue(refusal.getIndex() > "%regex[a".length(), refusal.getMessage());
  }

  @Test
  void anExpressionThatOverflowsTheStackIsNamed() {
    String pattern = "%regex[(a|/|x)*]";
    Glob glob = Glob.maven(List.of("b", pattern), List.of());
    // Compiled frames are smaller, so a shorter path overflows only in a young JVM.
    String path = "a/".repeat(100_000) + "x";
    PatternSyntaxException refusal =
        assertThrowsExactly(PatternSyntaxException.class, () -> glob.matches(path));
    assertEquals(pattern, refusal.getPattern());
    assertTrue(refusal.getMessage().contains("overflows the stack"), refusal.getMessage());
    assertTrue(glob.matches("a/x"));
  }

  @Test
  void expressionsHoldInEveryCall() throws IOException {
    Path root = dir.resolve("root");
    for (String file : List.of("a/1.txt", "a/22.txt", "a/x.txt", "b/y.txt", "c.md", "d.txt")) {
      touch(root, file);
    }
    Glob glob = Glob.maven(List.of("%regex[.*/\\d+\\.txt]", "*.md"), List.of("%regex[.*22.*]"));
    ScanOptions options = ScanOptions.defaults().withGlob(glob).withSorted(true);
    List<String> listed = List.of("a", "a/1.txt", "b", "c.md");
    Tree tree = FILES.scan(root, options);
    assertEquals(listed, paths(tree));
    assertEquals(Files.size(root.resolve("c.md")), tree.fileSize(3));

    List<String> walked = new ArrayList<>();
    FILES.walk(
        root,
        options,
        (path, type, stat) -> {
          walked.add(path);
          return TreeVisitor.Action.CONTINUE;
        });
    assertEquals(listed, walked);

    FILES.copyTree(root, dir.resolve("copy"), glob);
    assertEquals(
        List.of("a", "a/1.txt", "c.md"),
        paths(FILES.scan(dir.resolve("copy"), ScanOptions.defaults().withSorted(true))));

    try (ChangeTracker tracker = ChangeTracker.watching(FILES, root, options)) {
      assertEquals(listed, tracker.since(Snapshot.empty()).added());
      Snapshot before = tracker.since(Snapshot.empty()).snapshot();
      for (String file : List.of("b/3.txt", "b/z.txt", "b/422.txt", "e/5.txt", "e/w.txt")) {
        touch(root, file);
      }
      assertEquals(List.of("b/3.txt", "e", "e/5.txt"), tracker.since(before).added());
    }
  }
}
