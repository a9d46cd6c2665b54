package dev.nulpad.trees;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.touch;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.nulpad.ScanOptions;
import dev.nulpad.Stat;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Directories that are moved, swapped or replaced while a call is in them. */
@Tag("unix")
@Tag("any-jvm")
class SwapTest {
  private static final ScanOptions SORTED = ScanOptions.defaults().withSorted(true);

  /** Only keeps a broken test from hanging. */
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @TempDir Path dir;

  private static List<Object> facts(Stat stat) {
    return List.of(stat.inode(), stat.size(), stat.mode(), stat.linkCount(), stat.changeTime());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void entriesOfAMovedDirectoryKeepTheirOwnAttributes(boolean isReplaced) throws IOException {
    Map<String, List<Object>> expected = new TreeMap<>();
    for (int i = 0; i < 3; i++) {
      Path file = Path.of(touch(dir, "tree/d/f" + i));
      setMode(file, 04750);
      Files.createLink(dir.resolve("link" + i), file);
      Files.write(Path.of(touch(dir, "other/f" + i)), new byte[99]);
      expected.put("d/f" + i, facts(FILES.lstat(file.toString())));
    }
    Map<String, List<Object>> seen = new TreeMap<>();
    FILES.walk(
        dir + "/tree",
        SORTED,
        (path, type, stat) -> {
          if (path.equals("d/f0")) {
            Files.move(dir.resolve("tree/d"), dir.resolve("moved"));
            if (isReplaced) {
              Files.move(dir.resolve("other"), dir.resolve("tree/d"));
            }
          }
          seen.put(path, facts(stat));
          return Action.CONTINUE;
        });
    seen.remove("d");
    assertEquals(expected, seen);
  }

  @Test
  void entriesPastPathMaxHaveAllTheirAttributes() throws IOException {
    Path file = Path.of(touch(dir, "tree/file"));
    setMode(file, 04750);
    Files.createLink(dir.resolve("link"), file);
    try {
      for (int level = 0; level < 17; level++) {
        Path above = Files.createDirectory(dir.resolve("above"));
        Files.move(dir.resolve("tree"), above.resolve("n".repeat(255)));
        Files.move(above, dir.resolve("tree"));
      }
      Tree tree = FILES.scan(dir + "/tree", SORTED);
      assertEquals(facts(FILES.lstat(dir + "/link")), facts(tree.stat(17)));
    } finally {
      FILES.deleteTree(dir + "/tree");
    }
  }

  /** Repeats {@code call} while another thread keeps exchanging two names. */
  private void whileSwapping(String first, String second, int rounds, Executable call)
      throws Throwable {
    AtomicBoolean isOver = new AtomicBoolean();
    FutureTask<Void> swapper =
        start(
            () -> {
              while (!isOver.get()) {
                Files.move(dir.resolve(first), dir.resolve("aside"), ATOMIC_MOVE);
                Files.move(dir.resolve(second), dir.resolve(first), ATOMIC_MOVE);
                Files.move(dir.resolve("aside"), dir.resolve(second), ATOMIC_MOVE);
              }
            });
    try {
      assertTimeoutPreemptively(
          PATIENCE,
          () -> {
            for (int round = 0; round < rounds; round++) {
              call.execute();
            }
          });
    } finally {
      isOver.set(true);
      finish(swapper);
    }
  }

  @Test
  void aScanNeverMixesTwoDirectoriesThatAreSwapped() throws Throwable {
    for (int i = 0; i < 30; i++) {
      Files.write(Path.of(touch(dir, "tree/d/f" + i)), new byte[1]);
      Files.write(Path.of(touch(dir, "other/f" + i)), new byte[2]);
    }
    whileSwapping(
        "tree/d",
        "other",
        150,
        () -> {
          Tree tree = FILES.scan(dir + "/tree", SORTED);
          for (int i = 2; i < tree.size(); i++) {
            assertEquals(tree.fileSize(1), tree.fileSize(i));
          }
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDirectoryThatBecomesAPipeAfterItsVisitIsLeftOut(boolean follows) throws IOException {
    Files.createDirectories(dir.resolve("tree/d"));
    touch(dir, "tree/z");
    Support.mkfifo(dir + "/pipe");
    List<String> seen = new ArrayList<>();
    TreeVisitor visitor =
        (path, type, stat) -> {
          if (path.equals("d")) {
            Files.delete(dir.resolve("tree/d"));
            Files.move(dir.resolve("pipe"), dir.resolve("tree/d"));
          }
          seen.add(path);
          return Action.CONTINUE;
        };
    assertTimeoutPreemptively(
        PATIENCE, () -> FILES.walk(dir + "/tree", SORTED.withFollowLinks(follows), visitor));
    assertEquals(List.of("d", "z"), seen);
  }

  @Test
  void noCallWaitsOnADirectoryThatKeepsBecomingAPipe() throws Throwable {
    Files.createDirectories(dir.resolve("tree/d"));
    Support.mkfifo(dir + "/pipe");
    List<Executable> calls =
        List.of(
            () -> FILES.scan(dir + "/tree"),
            () -> FILES.scan(dir + "/tree/d"),
            () -> FILES.readdir(dir + "/tree/d"),
            () -> FILES.openDirectory(dir + "/tree/d").close(),
            () -> FILES.deleteTreesBelow(dir + "/tree/d"),
            () -> FILES.copyTree(dir + "/tree", dir + "/copy", REPLACE_EXISTING));
    whileSwapping(
        "tree/d",
        "pipe",
        150,
        () -> {
          for (Executable call : calls) {
            try {
              call.execute();
            } catch (FileSystemException swapped) {
              // Any answer will do, as long as there is one.
            }
          }
        });
    assertEquals(List.of(), openDescriptors(dir));
  }
}
