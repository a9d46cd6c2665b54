package dev.nulpad.trees;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.deepTree;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.Glob;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Child;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the native traversal lists under a glob, and under a low descriptor limit. */
@Tag("native")
class NativeTraversalTest {
  private static final int LEVELS = 40;

  @TempDir Path dir;

  @Test
  void globLeavesOutDirectoriesThatOnlyLeadToMatches() throws IOException {
    Files.createDirectories(dir.resolve("a/b"));
    Files.createDirectories(dir.resolve("a/empty"));
    Files.createFile(dir.resolve("a/b/x"));
    Files.createFile(dir.resolve("a/b/y"));
    assertEquals(
        List.of("a/b/x"), FILES.glob(dir.toString(), Glob.ant(List.of("a/**/x"), List.of())));
  }

  @Test
  @Tag("process")
  void walkNeedsFewDescriptors() throws Exception {
    deepTree(dir.resolve("tree"), LEVELS);
    Child.scenario(
        dir,
        NativeTraversalTest.class,
        "walkEveryEntry",
        "sh",
        "-c",
        "ulimit -n 32 && exec \"$@\"",
        "sh",
        Child.JAVA,
        "-XX:TieredStopAtLevel=1",
        "-Dnulpad.backend=native");
  }

  static void walkEveryEntry(Path dir) throws IOException {
    List<String> visited = new ArrayList<>();
    // A real program has files of its own open, which leaves the walk less than the limit.
    List<InputStream> held = new ArrayList<>();
    while (held.size() < 8) {
      held.add(Files.newInputStream(dir.resolve("tree/d/a" + (LEVELS - 1))));
    }
    FILES.walk(
        dir + "/tree",
        (path, type, stat) -> {
          visited.add(path);
          return Action.CONTINUE;
        });
    for (InputStream stream : held) {
      stream.close();
    }
    assertEquals(3 * LEVELS, visited.size());
  }
}
