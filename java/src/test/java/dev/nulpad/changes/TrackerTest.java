package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.lines;
import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.IS_WINDOWS;
import static dev.nulpad.support.Support.isNative;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What scanning and watching trackers both promise, on any back end. */
@Tag("any-jvm")
class TrackerTest {
  private static final ScanOptions ALL = ScanOptions.defaults();

  /** Long enough for a file with fine timestamps to be trusted on them. */
  static final int SETTLING_MILLIS = 70;

  @TempDir Path dir;

  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest(name = "watches: {0}")
  @ValueSource(booleans = {false, true})
  @interface ForBothTrackers {}

  @ForBothTrackers
  void pathsAreRelativeAndSortedByBytes(boolean watches) throws IOException {
    try (Follower build = Follower.of(watches, dir)) {
      for (String path : List.of("a/b", "a.txt", "a0", "B")) {
        write(dir, path, "one");
      }
      build.expect("A B", "A a", "A a.txt", "A a/b", "A a0");
      build.expect();
      write(dir, "a/c", "one");
      Files.move(dir.resolve("a0"), dir.resolve("z"));
      build.expect("A a/c", "A z", "D a0");
      FILES.deleteTree(dir.resolve("a"));
      write(dir, "a", "now a file");
      build.expect("M a", "D a/b", "D a/c");
      assertEquals(watches && isNative(), build.tracker.isWatching());
    }
  }

  @ForBothTrackers
  void aBuildThatKeepsItsSnapshotIsToldAgain(boolean watches) throws IOException {
    write(dir, "a", "one");
    try (Follower build = Follower.of(watches, dir)) {
      write(dir, "a", "two");
      assertEquals(List.of("M a"), lines(build.tracker.since(build.last)));
      write(dir, "b", "one");
      build.expect("A b", "M a");
      assertEquals(List.of("A a", "A b"), lines(build.tracker.since(Snapshot.emptyWithDigests())));
      build.expect();
    }
  }

  @ForBothTrackers
  void withDigestsOnlyContentsCount(boolean watches) throws IOException {
    Path file = write(dir, "src/a", "one");
    try (Follower build = Follower.withDigests(watches, dir)) {
      byte[] key = build.last.digest();
      Files.setLastModifiedTime(file, FileTime.fromMillis(0));
      build.expect();
      FILES.deleteTree(dir.resolve("src"));
      write(dir, "src/a", "one");
      build.expect();
      assertArrayEquals(key, build.last.digest());
      write(dir, "src/a", "two");
      build.expect("M src/a");
      assertFalse(Arrays.equals(key, build.last.digest()));
    }
  }

  @Test
  void digestsAreTheFilesOwnOnAnyNumberOfThreads() throws Exception {
    Random random = new Random(1);
    int[] sizes = {0, 1, 2, 4096, 32767, 32768, 65535, 65536, 65537, 131072, 3_000_000};
    for (int size : sizes) {
      byte[] bytes = new byte[size];
      random.nextBytes(bytes);
      Files.write(dir.resolve("f" + size), bytes);
    }
    for (int threads : new int[] {1, 4}) {
      Snapshot snapshot =
          ChangeTracker.scanning(FILES.withThreads(threads), FILES.fromPath(dir), ALL)
              .since(Snapshot.emptyWithDigests())
              .snapshot();
      for (int size : sizes) {
        assertArrayEquals(
            sha256(Files.readAllBytes(dir.resolve("f" + size))), snapshot.digest("f" + size));
      }
      for (String absent : List.of("f", "f1/", "f1/a", "/f1", ".")) {
        assertNull(snapshot.digest(absent), absent);
      }
    }
    assertTrue(
        Thread.getAllStackTraces().keySet().stream()
            .noneMatch(thread -> thread.getName().equals("nulpad-digest")));
    assertThrows(IllegalStateException.class, () -> Snapshot.empty().digest());
  }

  @Test
  @Tag("unix")
  void aTreesDigestIsAsDocumented() throws Exception {
    Files.setAttribute(write(dir, "d/run", "text"), "unix:mode", 0700);
    Files.createSymbolicLink(dir.resolve("link"), Path.of("d/run"));
    MessageDigest expected = MessageDigest.getInstance("SHA-256");
    expected.update(new byte[] {8, 1, 'r', 'u', 'n', 0});
    byte[] inner = expected.digest(sha256("text".getBytes(UTF_8)));
    expected.update(new byte[] {4, 0, 'd', 0});
    expected.update(inner);
    expected.update(new byte[] {10, 0, 'l', 'i', 'n', 'k', 0});
    Snapshot snapshot = Follower.withDigests(false, dir).last;
    snapshot.digest()[0]++;
    assertArrayEquals(expected.digest(sha256("d/run".getBytes(UTF_8))), snapshot.digest());
    assertArrayEquals(inner, snapshot.digest("d"));
    assertArrayEquals(inner, Follower.withDigests(false, dir.resolve("d")).last.digest());
  }

  private static byte[] sha256(byte[] bytes) throws Exception {
    return MessageDigest.getInstance("SHA-256").digest(bytes);
  }

  @ForBothTrackers
  void aMovedOrRestoredTreeKeepsItsSnapshot(boolean watches) throws IOException {
    write(dir, "first/src/a", "one");
    Snapshot plain = Follower.of(false, dir.resolve("first")).last;
    Snapshot digests = Follower.withDigests(false, dir.resolve("first")).last;
    Files.move(dir.resolve("first"), dir.resolve("moved"));
    write(dir, "restored/src/a", "one");
    try (ChangeTracker moved = Follower.tracker(watches, dir.resolve("moved"), ALL);
        ChangeTracker restored = Follower.tracker(watches, dir.resolve("restored"), ALL)) {
      // On Windows a file's path stands in for its inode.
      assertEquals(IS_WINDOWS ? List.of("M src/a") : List.of(), lines(moved.since(plain)));
      assertEquals(List.of(), lines(restored.since(digests)));
    }
  }

  @ForBothTrackers
  @Tag("unix")
  void unchangedDirectoriesAreShared(boolean watches) throws Exception {
    write(dir, "a/file", "one");
    write(dir, "b/file", "one");
    Thread.sleep(SETTLING_MILLIS);
    try (Follower build = Follower.withDigests(watches, dir)) {
      Snapshot before = build.last;
      write(dir, "b/file", "two");
      build.expect("M b/file");
      assertSame(before.state.root().child(0), build.last.state.root().child(0));
    }
  }

  @ForBothTrackers
  void aMissingRootIsAnError(boolean watches) throws IOException {
    Path root = write(dir, "root/a", "one").getParent();
    try (Follower build = Follower.of(watches, root)) {
      FILES.deleteTree(root);
      assertThrows(NoSuchFileException.class, build::next);
      write(dir, "root", "a file");
      assertThrows(NotDirectoryException.class, build::next);
      Files.delete(root);
      write(root, "b", "one");
      build.expect("A b", "D a");
    }
  }

  @ForBothTrackers
  @Tag("unix")
  void namesNeedNotBeUtf8(boolean watches) throws IOException {
    try (Follower build = Follower.withDigests(watches, dir);
        ChangeTracker bytes = ChangeTracker.watching(NativeFiles.latin1(), dir.toString(), ALL)) {
      Snapshot before = bytes.since(build.last).snapshot();
      FILES.mkdir(dir + "/\u00E9", 0755);
      for (String name : List.of("\u00E9/\uDCFF", "\uFF5E", "\uD83D\uDE00")) {
        FILES.write(dir + "/" + name, new byte[1]);
      }
      build.expect("A \u00E9", "A \u00E9/\uDCFF", "A \uFF5E", "A \uD83D\uDE00");
      Changes changes = bytes.since(before);
      assertEquals("\u00C3\u00A9/\u00FF", changes.added().get(1));
      assertArrayEquals(
          build.last.digest("\u00E9"),
          Snapshot.fromBytes(changes.snapshot().toBytes()).digest("\u00C3\u00A9"));
    }
  }

  @ForBothTrackers
  @Tag("unix")
  void followedLinksShowTheirTargets(boolean watches) throws IOException {
    Path root = Files.createDirectory(dir.resolve("root"));
    Files.createSymbolicLink(root.resolve("link"), write(dir, "target", "one"));
    Files.createSymbolicLink(root.resolve("loop"), root);
    try (Follower build =
        new Follower(watches, root, ALL.withFollowLinks(true), Snapshot.emptyWithDigests())) {
      write(dir, "target", "two");
      build.expect("M link");
      build.expectStatus(false, watches ? "links are followed" : "scanning");
    }
  }

  @ForBothTrackers
  void aPackageComesAndGoesWithItsBuildFile(boolean watches) throws IOException {
    Path marker = write(dir, "sub/BUILD", "");
    Glob glob = Glob.bazel(List.of("**"), List.of()).withStopAtPackages(true);
    try (Follower build = new Follower(watches, dir, ALL.withGlob(glob), Snapshot.empty())) {
      Files.delete(marker);
      build.expect("A sub");
    }
  }

  @ForBothTrackers
  void anInterruptOrACloseEndsAQuestion(boolean watches) throws IOException {
    Follower build = Follower.of(watches, dir);
    write(dir, "a", "one");
    Thread.currentThread().interrupt();
    assertThrows(InterruptedIOException.class, build::next);
    assertTrue(Thread.interrupted());
    build.expect("A a");
    build.close();
    build.close();
    assertThrows(ClosedChannelException.class, build::next);
    build.expectStatus(false, "closed");
  }
}
