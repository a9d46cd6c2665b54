package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Changes mounts at random between questions. Reading every file judges a scan, and that a watch.
 */
@Tag("unix")
@Tag("any-jvm")
class RandomMountsTest {
  private static final long SEED = Long.getLong("test.seed", 1);
  private static final int ROUNDS = Integer.getInteger("test.rounds", 30);

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "m d/m a.c, bind tmpfs, false",
    "m d/m, bind tmpfs, true",
    "., bind tmpfs, false",
    ".gitignore d/.gitignore, bind, false",
    "m d/m, squashfs bind, false",
    "., erofs, false"
  })
  void everyTrackerAgreesWithItsOracle(String places, String kinds, boolean staysOnDevice)
      throws Throwable {
    Path root = dir.resolve("root");
    for (String file : "a.c b.c .gitignore m/a.c d/c.c d/.gitignore d/m/b.c".split(" ")) {
      write(root, file, "text");
    }
    for (String kind : kinds.split(" ")) {
      if (kind.equals("squashfs") || kind.equals("erofs")) {
        Mounter.makeImages(dir, kind);
      }
    }
    List<Path> points =
        Stream.of(places.split(" ")).map(place -> root.resolve(place).normalize()).toList();
    Random random = new Random(SEED + places.hashCode());
    Mounter mounter = new Mounter(dir, points, List.of(kinds.split(" ")), random);
    ScanOptions options =
        ScanOptions.defaults().withGlob(Glob.ant(List.of("**/*.c"), List.of())).withGitignore(true);
    withOwnMounts(() -> run(root, options.withOneFileSystem(staysOnDevice), mounter, random));
  }

  private static void run(Path root, ScanOptions options, Mounter mounter, Random random)
      throws Exception {
    Oracle before = Oracle.of(root, options);
    List<String> story = new ArrayList<>();
    int changes = 0;
    try (Follower scanning = new Follower(false, root, options, Snapshot.empty());
        Follower watching = new Follower(true, root, options, Snapshot.empty());
        Follower hashing = new Follower(false, root, options, Snapshot.emptyWithDigests());
        Follower both = new Follower(true, root, options, Snapshot.emptyWithDigests())) {
      for (int round = 0; round < ROUNDS; round++) {
        story.clear();
        for (int left = 1 + random.nextInt(2); left > 0; left--) {
          story.add(mounter.edit());
        }
        List<List<String>> watched = List.of(watching.next(), both.next());
        List<List<String>> scanned = List.of(scanning.next(), hashing.next());
        Oracle now = Oracle.of(root, options);
        String context = ", round " + round + ", " + story;
        assertEquals(
            List.of(now.since(before, false), now.since(before, true)),
            scanned,
            "scanning" + context);
        assertEquals(scanned, watched, "watching" + context);
        assertEquals(isNative(), watching.tracker.isWatching(), watching.tracker.describe());
        hashing.last = Snapshot.fromBytes(hashing.last.toBytes());
        changes += scanned.get(1).size();
        before = now;
      }
    }
    assertTrue(changes > ROUNDS / 5, "too few edits had any effect: " + changes);
  }
}
