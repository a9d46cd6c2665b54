package dev.nulpad.globs;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.support.Child;
import dev.nulpad.support.Patterns;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code Glob.gradle} against the file trees of the Gradle that is on the path. */
@Tag("process")
@Tag("concurrent")
class GradleGlobTest {
  /** A line of cases.txt has includes and excludes, and one of found.txt what they select. */
  private static final String SCRIPT =
      """
      def lines = file('cases.txt').readLines('UTF-8').collect { line ->
          def (includes, excludes) = line.split('\\t', -1).collect { it.tokenize('|') }
          def found = []
          fileTree('root').include(includes).exclude(excludes).visit { entry ->
              if (!entry.directory) found << entry.path
          }
          found.join('|') + '\\n'
      }
      file('found.txt').setText(lines.join(''), 'UTF-8')
      """;

  @TempDir Path dir;

  private static String pattern(Random random) {
    String ant = random.nextInt(3) == 0 ? Patterns.name(random) : Patterns.glob(random);
    return switch (random.nextInt(12)) {
      case 0 -> "/" + ant;
      case 1 -> ant + Patterns.pick(random, "/ \\ //a");
      case 2 -> ant.replace('/', '\\');
      case 3 -> Patterns.pick(random, "./ ../ a/../ %ant[") + ant;
      case 4 -> " " + ant;
      default -> ant;
    };
  }

  @Test
  void gradleSelectsTheSame() throws Exception {
    Random random = new Random(1);
    Path root = dir.resolve("root");
    Patterns.tree(root, random, true);
    int place = 0;
    for (String pattern : org.apache.tools.ant.DirectoryScanner.getDefaultExcludes()) {
      touch(root, "d" + place++ + "/" + pattern.replace("*", "x"));
      touch(root, "d" + place++ + "/" + pattern.replace("*", "x") + "/below");
    }
    List<Glob> globs = new ArrayList<>();
    List<String> cases = new ArrayList<>();
    for (int round = 0; round < 400; round++) {
      List<String> includes = Patterns.some(random, 0, () -> pattern(random));
      List<String> excludes = Patterns.some(random, 0, () -> pattern(random));
      globs.add(Glob.gradle(includes, excludes).withDefaultExcludes(true));
      cases.add(String.join("|", includes) + "\t" + String.join("|", excludes));
    }
    Files.write(dir.resolve("cases.txt"), cases);
    Files.writeString(dir.resolve("settings.gradle"), "");
    Files.writeString(dir.resolve("build.gradle"), SCRIPT);
    Child gradle = Child.run(dir, "gradle", "--no-daemon", "--offline", "--quiet", "help");
    assertEquals(0, gradle.status(), gradle.output());

    List<String> answers = Files.readAllLines(dir.resolve("found.txt"));
    int found = 0;
    for (int round = 0; round < globs.size(); round++) {
      List<String> ours = FILES.glob(root.toString(), globs.get(round));
      List<String> theirs = List.of(answers.get(round).split("\\|"));
      assertEquals(comparable(theirs), comparable(ours), cases.get(round));
      found += ours.size();
    }
    assertTrue(found > 1000, found + " files");
  }

  /** Gradle's {@code ?} takes a whole surrogate pair, where Ant's and ours take a half. */
  private static List<String> comparable(List<String> paths) {
    Stream<String> plain =
        paths.stream()
            .filter(path -> !path.isEmpty() && path.codePoints().count() == path.length());
    return Patterns.byBytes(plain.toList());
  }
}
