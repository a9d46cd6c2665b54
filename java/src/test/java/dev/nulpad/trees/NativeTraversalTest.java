package dev.nulpad.trees;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.deepTree;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.TreeVisitor;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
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
  void aWalkListsALargeDirectoryInPiecesAndMissesNothing() throws Throwable {
    Path large = Files.createDirectory(dir.resolve("large"));
    Path file = Files.createFile(dir.resolve("file"));
    for (int index = 0; index < 4000; index++) {
      Files.createLink(large.resolve("entry" + index), file);
    }
    TreeVisitor stopsInside =
        (path, type, stat) -> path.contains("/") ? Action.STOP : Action.CONTINUE;
    int whole = Faults.count(Call.LIST, () -> FILES.scan(dir.toString()));
    assertTrue(Faults.count(Call.LIST, () -> FILES.walk(dir.toString(), stopsInside)) < whole - 2);
    // Going down any of these closes the large directory before all of it is listed.
    for (int index = 0; index < 30; index++) {
      Files.createDirectories(large.resolve(index + "/d".repeat(14)));
    }
    List<String> visited = new ArrayList<>();
    FILES.walk(
        dir.toString(),
        (path, type, stat) -> {
          visited.add(path);
          return Action.CONTINUE;
        });
    try (Stream<Path> all = Files.walk(dir)) {
      assertEquals(
          all.skip(1).map(path -> dir.relativize(path).toString()).sorted().toList(),
          visited.stream().sorted().toList());
    }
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
