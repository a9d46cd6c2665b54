package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Child.scenario;
import static dev.nulpad.support.Mounts.tool;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.readProc;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.AwaitTest.Waiting;
import dev.nulpad.support.Child;
import dev.nulpad.support.Git;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each case in which events alone would give a wrong answer. */
@Tag("native")
@Tag("any-jvm")
public class WatchingTest {
  private static final ScanOptions IGNORING = ScanOptions.defaults().withGitignore(true);

  @TempDir Path dir;

  WatchingTest() {}

  @Test
  void theQueueOverflows() throws IOException {
    int room = Integer.parseInt(readProc("/proc/sys/fs/inotify/max_queued_events").strip());
    assumeTrue(room <= 100_000, "the queue is too long to fill quickly");
    // The kernel merges an event with the one before it, so two files take turns.
    List<Path> files = List.of(write(dir, "a", ""), write(dir, "b", ""));
    write(dir, "late", "one");
    try (Follower build = Follower.withDigests(true, dir)) {
      for (int event = 0; event <= room; event++) {
        FILES.chmod(files.get(event % 2).toString(), 0600);
      }
      write(dir, "late", "two");
      write(dir, "new/a", "one");
      build.expect("A new", "A new/a", "M late");
      write(dir, "new/a", "two");
      build.expect("M new/a");
      build.expectStatus(true, "scans: 2, the last because the event queue overflowed");
    }
  }

  /** A user namespace has a limit of its own, so the machine's stays as it is. */
  @Test
  @Tag("process")
  void theWatchLimitIsReached() throws Exception {
    tool(dir, "unshare", "--user", "--map-root-user", "true");
    String script = "echo 30 > /proc/sys/user/max_inotify_watches && exec \"$@\"";
    List<String> limited =
        List.of("unshare", "--user", "--map-root-user", "sh", "-c", script, "sh");
    scenario(dir, WatchingTest.class, "withThirtyWatches", limited, Child.JAVA);
  }

  public static void withThirtyWatches(Path home) throws IOException {
    Path root = Files.createDirectory(home.resolve("root"));
    try (Follower build = Follower.of(true, root)) {
      // Watches that are no longer needed must be given back.
      for (int round = 0; round < 40; round++) {
        Files.createDirectory(root.resolve("passing"));
        build.expect("A passing");
        Files.move(root.resolve("passing"), home.resolve("gone" + round));
        build.expect("D passing");
      }
      build.expectStatus(true, "scans: 1,");
      for (int index = 0; index < 40; index++) {
        write(root, "d" + index + "/a", "one");
      }
      assertEquals(80, build.next().size());
      write(root, "d9/a", "two");
      build.expect("M d9/a");
      build.expectStatus(false, "max_user_watches");
      assertEquals(0, AwaitTest.descriptorsWith("inotify wd"));
    }
  }

  @Test
  void anAncestorIsMovedOrALinkToItIsChanged() throws Exception {
    write(dir, "one/root/a", "one");
    write(dir, "two/root/b", "one");
    Path link = Files.createSymbolicLink(dir.resolve("current"), Path.of("one"));
    try (Follower build = Follower.of(true, link.resolve("root"))) {
      Waiting waiting = new Waiting(build);
      FILES.renameExchange(dir + "/one", dir + "/two");
      assertEquals(List.of("A b", "D a"), waiting.result());
      build.expect("A b", "D a");

      waiting = new Waiting(build);
      FILES.symlink("two", dir + "/next");
      FILES.rename(dir + "/next", link.toString());
      assertEquals(List.of("A a", "D b"), waiting.result());
      write(dir, "two/root/c", "one");
      build.expect("A a", "A c", "D b");
      build.expectStatus(true, "watching");

      waiting = new Waiting(build);
      Files.move(dir.resolve("two"), dir.resolve("three"));
      assertInstanceOf(NoSuchFileException.class, waiting.failure());
    }
  }

  /** The kernel tells a directory of its own removal only once nobody has it open. */
  @Test
  void aRootThatIsOpenIsRemovedAndMadeAgain() throws Exception {
    Path root = Files.createDirectory(dir.resolve("root"));
    try (Follower build = Follower.of(true, root);
        FileChannel held = FileChannel.open(root)) {
      Waiting waiting = new Waiting(build);
      Files.delete(root);
      assertInstanceOf(NoSuchFileException.class, waiting.failure());
      write(root, "a", "one");
      build.expect("A a");
      Reference.reachabilityFence(held);
    }
  }

  @Test
  @Tag("process")
  void anOpenDirectoryOfGitsIsReplaced() throws Exception {
    Git.run(dir, "init -q");
    Path info = Files.createDirectories(dir.resolve(".git/info"));
    Files.deleteIfExists(info.resolve("exclude"));
    write(dir, "a.log", "one");
    try (Follower build = new Follower(true, dir, IGNORING, Snapshot.empty())) {
      try (FileChannel held = FileChannel.open(info)) {
        Files.delete(info);
        write(info, "exclude", "*.log\n");
        build.expect("D a.log");
        Reference.reachabilityFence(held);
      }
      Files.delete(info.resolve("exclude"));
      build.expect("A a.log");
      try (FileChannel held = FileChannel.open(info)) {
        write(dir, ".git/next/exclude", "*.log\n");
        FILES.rename(dir + "/.git/next", info.toString());
        build.expect("D a.log");
        Reference.reachabilityFence(held);
      }
    }
  }

  @Test
  void directoriesAreExchanged() throws IOException {
    write(dir, "a/deep/one", "one");
    write(dir, "b/deep/two", "two");
    try (Follower build = Follower.of(true, dir)) {
      FILES.renameExchange(dir + "/a", dir + "/b");
      build.expect("A a/deep/two", "A b/deep/one", "D a/deep/one", "D b/deep/two");
      write(dir, "a/deep/two", "three");
      build.expect("M a/deep/two");
      build.expectStatus(true, "scans: 1,");
    }
  }

  @Test
  @Tag("process")
  void gitsRulesChangeOutsideTheRoot() throws Exception {
    Path root = write(dir, "src/a.log", "one").getParent();
    write(root, "b.tmp", "one");
    write(dir, ".gitignore", "*.log\n");
    try (Follower build = new Follower(true, root, IGNORING, Snapshot.empty())) {
      Git.run(dir, "init -q");
      build.expect("D a.log");
      Waiting waiting = new Waiting(build);
      Git.run(dir, "add -f src/a.log");
      assertEquals(List.of("A a.log"), waiting.result());
      write(dir, ".git/info/exclude", "*.tmp\n");
      build.expect("A a.log", "D b.tmp");
      write(dir, ".gitignore", "!*.tmp\n");
      build.expect("A b.tmp");
      Git.run(dir, "rm -q --cached src/a.log");
      write(root, ".gitignore", ".gitignore\n*.log\n");
      build.expect("D a.log");

      // A repository that is moved in has its own rules alone, and its index is watched too.
      Path inner = write(dir, "inner/c.log", "one").getParent();
      write(inner, "d.out", "one");
      Git.run(inner, "init -q");
      write(inner, ".git/info/exclude", "*.out\n");
      Files.move(inner, root.resolve("inner"));
      build.expect("A inner", "A inner/c.log");
      Git.run(root.resolve("inner"), "add -f d.out");
      build.expect("A inner/d.out");
      String status = build.tracker.describe();
      write(root, "inner/c.log", "two");
      write(root, "e.log", "one");
      build.expect("M inner/c.log");
      build.expectStatus(true, status);
    }
  }

  @Test
  void aFileIsWrittenThroughAnotherName() throws IOException {
    Path root = dir.resolve("root");
    Path outside = Files.createLink(dir.resolve("outside"), write(root, "a", "one"));
    write(root, "b", "one");
    try (Follower build = Follower.withDigests(true, root)) {
      Files.writeString(outside, "two");
      build.expect("M a");
      build.expectStatus(true, "scans: 1,");
      Files.writeString(Files.createLink(root.resolve("c"), root.resolve("b")), "two");
      build.expect("A c", "M b");
      write(root, "b", "three");
      build.expect("M b", "M c");
      build.expectStatus(true, "scans: 2,");
    }
  }

  @Test
  void anIgnoreFileThatIsNotListedIsWrittenThroughAnotherName() throws IOException {
    Path root = write(dir, "root/a.log", "one").getParent();
    Path early = Files.createLink(dir.resolve("early"), write(root, ".gitignore", ""));
    write(dir, "new/b.log", "one");
    write(dir, "new/.gitignore", "");
    ScanOptions logs = IGNORING.withGlob(Glob.ant(List.of("**/*.log"), List.of()));
    try (Follower build = new Follower(true, root, logs, Snapshot.empty())) {
      Files.writeString(early, "a.log\n");
      build.expect("D a.log");
      Files.move(dir.resolve("new"), root.resolve("new"));
      build.expect("A new", "A new/b.log");
      Files.writeString(Files.createLink(dir.resolve("late"), root.resolve("new/.gitignore")), "*");
      build.expect("D new/b.log");
      build.expectStatus(true, "scans: 3,");
    }
  }

  @Test
  void editsDuringQuestionsAndScansAreNotLost() throws Exception {
    Path root = dir.resolve("root");
    Editor editor = new Editor(root, dir.resolve("outside"), new Random(1));
    for (int round = 0; round < Integer.getInteger("test.rounds", 10); round++) {
      FutureTask<Void> edits =
          new FutureTask<>(
              () -> {
                for (int edit = 0; edit < 30; edit++) {
                  editor.edit();
                }
                return null;
              });
      new Thread(edits).start();
      try (Follower build = Follower.withDigests(true, root)) {
        while (!edits.isDone()) {
          build.next();
          Thread.yield();
        }
        edits.get();
        build.next();
        assertArrayEquals(Follower.withDigests(false, root).last.digest(), build.last.digest());
        build.expectStatus(true, "watching");
      }
    }
  }
}
