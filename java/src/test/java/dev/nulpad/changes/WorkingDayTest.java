package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.lines;
import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.start;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.nulpad.ScanOptions;
import dev.nulpad.support.Git;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A developer works in a real repository, while trackers wait on its top and on {@code src}. */
@Tag("unix")
@Tag("process")
class WorkingDayTest {
  private static final ScanOptions OPTIONS = ScanOptions.defaults().withGitignore(true);
  private static final Duration QUIET = Duration.ofMillis(10);

  @TempDir Path dir;

  private final Random random = new Random(Long.getLong("test.seed", 1));
  private Path top;
  private String branch = "main";

  private enum Chore {
    SAVE,
    SWITCH,
    REBASE,
    CLEAN,
    BUILD,
    RESTORE
  }

  @Test
  void anHour() throws Throwable {
    work(Integer.getInteger("test.rounds", 3));
  }

  @Test
  @Tag("soak")
  void aDay() throws Throwable {
    work(200);
  }

  /** Each round does every chore once, in a random order. */
  private void work(int rounds) throws Throwable {
    top = Git.create(dir.resolve("top"), "", "README src/Main.java src/main/deep/F0.java", "out/");
    Git.run(top, "config gc.auto 0", "add .", "commit -qm first", "switch -qc topic");
    write(top, "src/.gitignore", "*.log\n");
    Git.run(top, "add .", "commit -qm rules", "switch -q main");
    List<Path> roots = List.of(top, top, top.resolve("src"), top.resolve("src"));
    List<Follower> builds = new ArrayList<>();
    List<Chore> chores = new ArrayList<>(List.of(Chore.values()));
    try {
      for (Path root : roots) {
        builds.add(
            new Follower(builds.size() % 2 == 1, root, OPTIONS, Snapshot.emptyWithDigests()));
      }
      for (int step = 0; step < rounds * chores.size(); step++) {
        if (step % chores.size() == 0) {
          Collections.shuffle(chores, random);
        }
        step(chores.get(step % chores.size()), "done" + step, roots, builds);
      }
      assertEquals(isNative(), builds.get(1).tracker.isWatching());
      assertEquals(isNative(), builds.get(3).tracker.isWatching());
    } finally {
      for (Follower build : builds) {
        build.close();
      }
    }
  }

  /** A file named {@code marker} tells the trackers that the chore is over. */
  private void step(Chore chore, String marker, List<Path> roots, List<Follower> builds)
      throws Throwable {
    List<FutureTask<Void>> tasks = new ArrayList<>();
    for (Follower build : builds) {
      Path root = roots.get(tasks.size());
      Oracle before = Oracle.of(root, OPTIONS);
      tasks.add(start(() -> follow(build, root, before, marker, chore)));
    }
    perform(chore);
    Files.move(write(dir, marker, ""), top.resolve("src/" + marker), ATOMIC_MOVE);
    for (FutureTask<Void> task : tasks) {
      finish(task);
    }
  }

  /**
   * An answer in the middle of a chore has no fresh scan to match. Its snapshot is used to wait on,
   * and the last one, which has seen the marker, must be exact.
   */
  private static void follow(Follower build, Path root, Oracle before, String marker, Chore chore)
      throws IOException {
    Snapshot first = build.last;
    Changes changes;
    Snapshot previous;
    do {
      previous = build.last;
      changes = build.tracker.await(previous, Duration.ofMinutes(1), QUIET);
      assertFalse(changes.isEmpty(), "the marker was never seen after " + chore);
      build.last = changes.snapshot();
    } while (changes.added().stream().noneMatch(path -> path.endsWith(marker)));
    String context = chore + ", " + marker + ", " + build.tracker.describe();
    try (ChangeTracker fresh = Follower.tracker(false, root, OPTIONS)) {
      assertEquals(lines(fresh.since(previous)), lines(changes), context);
      assertArrayEquals(
          fresh.since(Snapshot.emptyWithDigests()).snapshot().digest(),
          build.last.digest(),
          context);
    }
    assertEquals(
        Oracle.of(root, OPTIONS).since(before, true), lines(build.tracker.since(first)), context);
  }

  private void perform(Chore chore) throws Exception {
    switch (chore) {
      case SAVE -> {
        for (int left = 3; left > 0; left--) {
          save("src/" + branch + "/deep/F" + random.nextInt(4) + ".java");
        }
        Git.run(top, "add src/" + branch, "commit -qm work");
      }
      case SWITCH -> {
        branch = branch.equals("main") ? "topic" : "main";
        Git.run(top, "switch -q " + branch);
      }
      case REBASE -> Git.run(top, "rebase -q main topic", "switch -q " + branch);
      case CLEAN -> Git.run(top, "clean -qfdx");
      case BUILD -> {
        for (int index = 0; index < 20; index++) {
          write(
              top,
              (index % 2 == 0 ? "out/" : "src/generated/") + index % 3 + "/" + index + ".log",
              "" + random.nextInt(3));
        }
      }
      default -> {
        FILES.deleteTree(top.resolve("src"));
        Git.run(top, "restore src");
      }
    }
  }

  /** As vim does. */
  private void save(String path) throws IOException {
    Path backup = top.resolve(path + "~");
    if (Files.exists(top.resolve(path))) {
      Files.move(top.resolve(path), backup);
    }
    write(top, path, "// " + random.nextLong());
    Files.deleteIfExists(backup);
  }
}
