package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.lines;
import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Mounts.tool;
import static dev.nulpad.support.Support.FILES;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.ScanOptions;
import dev.nulpad.internal.access.ScanAccess;
import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.jobs.ScanSettings;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.snapshot.ScanRecorder;
import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.snapshot.TreeState;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Contents are read after the scan, when a path may lead to something else. */
@Tag("unix")
@Tag("any-jvm")
class LateReadTest {
  @TempDir Path dir;

  /** Takes a snapshot with an edit between its two steps. No entry is racy by its age. */
  private static Snapshot takenAcross(Path root, Executable edit) throws Throwable {
    TrackedTree tree =
        new TrackedTree(ScanAccess.settings(FILES, ScanOptions.defaults()), root.toString(), 1);
    var found = tree.list(null);
    edit.execute();
    long later = RacyRule.now() + Duration.ofMinutes(1).toNanos();
    return assertTimeoutPreemptively(
        Duration.ofSeconds(20),
        () ->
            new Snapshot(
                ScanRecorder.record(tree, found, later, tree.mountTable(), TreeState.empty(true))));
  }

  /** An error would name the real path, which {@code await} does not take for its root. */
  @Test
  void aRootThatLeavesDuringTheSearchForItsRepositoryIsNoError() throws Throwable {
    Path root = write(dir, "above/root/a", "one").getParent();
    ScanSettings settings = ScanAccess.settings(FILES, ScanOptions.defaults());
    File above = root.getParent().toFile();
    File away = dir.resolve("away").toFile();
    GitRules git =
        new GitRules(
            settings.engine(),
            FILES.fromPath(root),
            settings.codec(),
            path -> above.renameTo(away));
    git.atRoot();
    assertTrue(away.exists());
    assertNull(git.nextFailure());
  }

  @Test
  @Tag("process")
  void aPipeInAFilesPlaceIsNotOpened() throws Throwable {
    Path file = write(dir, "root/a", "one");
    tool(dir, "mkfifo", "pipe");
    Snapshot snapshot =
        takenAcross(file.getParent(), () -> FILES.rename(dir + "/pipe", file.toString()));
    assertNull(snapshot.digest("a"));
  }

  /** Renaming a directory changes no attribute of its entries, so nothing else would tell. */
  @Test
  void contentsFromADirectoryThatStoodInAreNotTrusted() throws Throwable {
    Path root = dir.resolve("root");
    Path own = write(root, "d/a", "one").getParent();
    Path other = write(dir, "other/a", "two").getParent();
    Files.createSymbolicLink(own.resolve("link"), Path.of("one"));
    Files.createSymbolicLink(other.resolve("link"), Path.of("two"));
    Executable exchange =
        () -> {
          Files.move(own, dir.resolve("aside"));
          Files.move(other, own);
          Files.move(dir.resolve("aside"), other);
        };
    Snapshot mixed = Snapshot.fromBytes(takenAcross(root, exchange).toBytes());
    exchange.execute();
    Changes changes = Follower.tracker(false, root, ScanOptions.defaults()).since(mixed);
    assertEquals(List.of("M d/a", "M d/link"), lines(changes));
    assertArrayEquals(Follower.withDigests(false, root).last.digest(), changes.snapshot().digest());
  }
}
