package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.lines;
import static dev.nulpad.support.Mounts.tool;
import static dev.nulpad.support.Support.IS_WINDOWS;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Edits at random, asks every sort of tracker at once, and compares with {@link Oracle}. */
@Tag("any-jvm")
class RandomEditsTest {
  private static final long SEED = Long.getLong("test.seed", 1);
  private static final int ROUNDS = Integer.getInteger("test.rounds", IS_WINDOWS ? 15 : 50);

  @TempDir Path dir;

  private static ScanOptions options(String name) {
    ScanOptions all = ScanOptions.defaults();
    return switch (name) {
      case "glob" -> all.withGlob(Glob.ant(List.of("**/*.java", "a/", "*/b"), List.of("**/out/")));
      case "pruned" -> all.withMaxDepth(3).withSkippedDirectories(List.of("out"));
      case "gitignore" -> all.withGitignore(true);
      default -> all;
    };
  }

  private static void run(Path home, String sort) throws IOException {
    Path root = home.resolve("root");
    ScanOptions options = options(sort);
    Random random = new Random(SEED + sort.hashCode());
    Editor editor = new Editor(root, home.resolve("outside"), random);
    Oracle before = Oracle.of(root, options);
    Oracle older = before;
    int changes = 0;
    try (Follower scanning = new Follower(false, root, options, Snapshot.empty());
        Follower watching = new Follower(true, root, options, Snapshot.empty());
        Follower hashing = new Follower(false, root, options, Snapshot.emptyWithDigests());
        Follower both = new Follower(true, root, options, Snapshot.emptyWithDigests())) {
      Snapshot old = watching.last;
      for (int round = 0; round < ROUNDS; round++) {
        for (int left = round % 15 == 0 ? 25 : 1 + random.nextInt(3); left > 0; left--) {
          editor.edit();
        }
        if (sort.equals("gitignore") && round % 8 == 0) {
          editor.editIgnoreFile();
        } else if (sort.equals("links") && round % 4 == 0 && !IS_WINDOWS) {
          editor.addHardLink();
        }
        List<List<String>> answers =
            List.of(watching.next(), both.next(), scanning.next(), hashing.next());
        Oracle now = Oracle.of(root, options);
        String context = sort + ", round " + round + ", " + watching.tracker.describe();
        for (int index = 0; index < answers.size(); index++) {
          assertEquals(
              now.since(before, index % 2 == 1), answers.get(index), index + " " + context);
        }
        assertArrayEquals(hashing.last.digest(), both.last.digest(), context);
        // As a build that keeps failing asks, and one that starts anew each time.
        assertEquals(now.since(older, false), lines(watching.tracker.since(old)), context);
        scanning.last = Snapshot.fromBytes(scanning.last.toBytes());
        hashing.last = Snapshot.fromBytes(both.last.toBytes());
        if (round % 7 == 0) {
          old = round % 2 == 0 ? scanning.last : watching.last;
          older = now;
        }
        changes += answers.get(0).size();
        before = now;
      }
      assertTrue(changes > ROUNDS / 2, "too few edits had any effect: " + changes);
      if (isNative() && !List.of("gitignore", "links").contains(sort)) {
        watching.expectStatus(true, "scans: 1,");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "links", "glob", "pruned", "gitignore"})
  void everyTrackerAgreesWithTheOracle(String sort) throws IOException {
    run(dir, sort);
  }

  /** Recent kernels give a write that follows a stat a new time, which hides the race. */
  private void onWholeSeconds(ThrowingConsumer<Path> body) throws Throwable {
    Path point = Files.createDirectory(dir.resolve("mount"));
    withOwnMounts(
        () -> {
          tool(dir, "mkfs.ext4", "-q", "-I", "128", "-O", "^has_journal", "image", "32m");
          tool(dir, "mount", "-o", "loop", "image", point);
          try {
            assertEquals(
                0, Files.getLastModifiedTime(Follower.write(point, "a", "")).toInstant().getNano());
            body.accept(point);
          } finally {
            tool(dir, "umount", "--lazy", point);
          }
        });
  }

  @Test
  @Tag("unix")
  void alsoOnWholeSeconds() throws Throwable {
    onWholeSeconds(point -> run(point, "all"));
  }

  @Test
  @Tag("unix")
  void aWriteThatKeptEveryAttributeIsFoundLongAfterwards() throws Throwable {
    onWholeSeconds(
        point -> {
          Path root = point.resolve("root");
          ScanOptions all = ScanOptions.defaults();
          Snapshot plain;
          Snapshot digests;
          Oracle before;
          // This repeats only the setup, if a second ended between the two writes.
          do {
            Follower.write(root, "kept", "one");
            Follower.write(root, "edited", "one");
            before = Oracle.of(root, all);
            plain = Snapshot.fromBytes(Follower.of(false, root).last.toBytes());
            digests = Follower.withDigests(false, root).last;
            Follower.write(root, "edited", "two");
          } while (!attributes(before).equals(attributes(Oracle.of(root, all))));
          // The file is no longer racy now, so only the old snapshot says that it must be read.
          Thread.sleep(2100);
          for (boolean watches : new boolean[] {false, true}) {
            try (ChangeTracker tracker = Follower.tracker(watches, root, all)) {
              assertEquals(List.of("M edited"), lines(tracker.since(plain)));
              assertEquals(List.of("M edited"), lines(tracker.since(digests)));
            }
          }
        });
  }

  private static Object attributes(Oracle oracle) {
    return oracle.entries().get("edited").attributes();
  }
}
