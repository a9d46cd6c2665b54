package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.unprivileged;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.TrackerTest.ForBothTrackers;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** What may not be read, for a user who is not root. */
@Tag("unix")
@Tag("any-jvm")
class UnreadableTest {
  private static final ScanOptions IGNORING = ScanOptions.defaults().withGitignore(true);

  @TempDir Path dir;

  private static ScanOptions excluding(String pattern) {
    return ScanOptions.defaults().withGlob(Glob.ant(List.of(), List.of(pattern)));
  }

  @ForBothTrackers
  void aDirectoryWithNothingToListBlocksNoAnswer(boolean watches) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path data = write(dir, "db/data/table", "one").getParent();
          setMode(data, 0);
          for (String pattern :
              List.of("db/*", "db/data/*", "db/data/", "db/data/**", "/db/data")) {
            write(dir, ".gitignore", pattern);
            staysOutOf(data, watches, IGNORING);
          }
          for (String pattern : List.of("db/data/", "db/data/**", "db/**/*")) {
            staysOutOf(data, watches, excluding(pattern));
          }
          staysOutOf(
              data,
              watches,
              ScanOptions.defaults().withGlob(Glob.ant(List.of("a", "db/*"), List.of())));
          setMode(data, 0700);
        });
  }

  private void staysOutOf(Path data, boolean watches, ScanOptions options) throws IOException {
    try (Follower build = new Follower(watches, dir, options, Snapshot.emptyWithDigests())) {
      write(dir, "a", "one");
      // This sends an event about it.
      setMode(data, 0);
      build.expect("A a");
      Files.delete(dir.resolve("a"));
      if (watches && isNative()) {
        build.expectStatus(true, "scans: 1,");
        String inode = Long.toHexString((Long) Files.getAttribute(data, "unix:ino"));
        assertEquals(0, AwaitTest.descriptorsWith(" ino:" + inode + " "));
      }
    }
  }

  @ForBothTrackers
  void aDirectoryWithNothingToListMayOpenAndGetRulesOfItsOwn(boolean watches) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path db = write(dir, "db/keep", "one").getParent();
          write(dir, ".gitignore", "db/*");
          setMode(db, 0);
          try (Follower build = new Follower(watches, dir, IGNORING, Snapshot.emptyWithDigests())) {
            setMode(db, 0700);
            build.expect();
            write(db, ".gitignore", "!keep");
            build.expect("A db/keep");
          }
        });
  }

  @ForBothTrackers
  void anyOtherIsAnErrorThatSaysWhatToDoAndNotARemoval(boolean watches) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path file = write(dir, "db/closed/a", "one");
          try (Follower build = Follower.withDigests(watches, dir)) {
            for (int mode : new int[] {0, 0300, 0600}) {
              setMode(file.getParent(), mode);
              for (int question = 0; question < 2; question++) {
                assertContains(
                    assertThrows(AccessDeniedException.class, build::next).getMessage(),
                    file.getParent().toString(),
                    "exclude db/closed/** in the glob, or ignore /db/closed");
              }
              setMode(file.getParent(), 0700);
              build.expect();
            }
            setMode(file, 0);
            assertThrows(AccessDeniedException.class, build::next);
            assertEquals(
                List.of("A db", "A db/closed", "A db/closed/a"),
                Follower.lines(build.tracker.since(Snapshot.empty())));
            Files.delete(file);
            build.expect("D db/closed/a");
            assertEquals(watches && isNative(), build.tracker.isWatching());
          }
        });
  }

  @ForBothTrackers
  void soIsOneWhosePathIsTooLongForACall(boolean watches) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path chain = Files.createDirectories(dir.resolve("chain/closed")).getParent();
          setMode(chain.resolve("closed"), 0);
          for (int level = 0; level < 20; level++) {
            Path above = Files.createDirectory(dir.resolve("above"));
            Files.move(chain, above.resolve("n".repeat(250)));
            Files.move(above, chain);
          }
          try {
            assertThrows(AccessDeniedException.class, () -> Follower.of(watches, dir));
          } finally {
            FILES.deleteTree(chain);
          }
        });
  }

  @ForBothTrackers
  void soIsOneOnTheWayToALinksTarget(boolean watches) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path common = write(dir, "closed/common/a", "one").getParent();
          Path root = Files.createDirectory(dir.resolve("root"));
          Files.createSymbolicLink(root.resolve("shared"), common);
          ScanOptions following = ScanOptions.defaults().withFollowLinks(true);
          try (Follower build = new Follower(watches, root, following, Snapshot.empty())) {
            setMode(common.getParent(), 0);
            assertContains(
                assertThrows(AccessDeniedException.class, build::next).getMessage(),
                "exclude shared/** in the glob, or ignore /shared");
            write(root, ".gitignore", "/shared\n.gitignore");
            for (ScanOptions advised : List.of(excluding("shared/**"), IGNORING)) {
              new Follower(watches, root, advised.withFollowLinks(true), build.last).close();
            }
            Files.delete(root.resolve(".gitignore"));
            setMode(common.getParent(), 0700);
            build.expect();
          }
        });
  }

  @ForBothTrackers
  void aLinkThatCouldNeverBeFollowedIsALink(boolean watches) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path closed = write(dir, "closed/common/a", "one").getParent().getParent();
          Path root = write(dir, "root/src/b", "one").getParent().getParent();
          Files.createSymbolicLink(root.resolve("src/shared"), closed.resolve("common"));
          setMode(closed, 0);
          ScanOptions following = ScanOptions.defaults().withFollowLinks(true);
          try (Follower build =
              new Follower(watches, root, following, Snapshot.emptyWithDigests())) {
            write(root, "src/b", "two");
            build.expect("M src/b");
            setMode(closed, 0700);
            build.expect("A src/shared/a", "M src/shared");
          }
        });
  }

  @ForBothTrackers
  void aRacyFileThatCannotBeReadSettles(boolean watches) throws Throwable {
    unprivileged(
        dir,
        () -> {
          try (Follower build = Follower.of(watches, dir)) {
            Files.setAttribute(write(dir, "secret", "one"), "unix:mode", 0);
            build.expect("A secret");
            Thread.sleep(TrackerTest.SETTLING_MILLIS);
            write(dir, "a", "one");
            build.next();
            write(dir, "b", "one");
            build.expect("A b");
          }
        });
  }
}
