package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.files.ContentsTest;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Trees;
import java.io.IOException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.CopyOption;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

@Tag("any-jvm")
class MoveTest {
  @TempDir Path dir;

  @Test
  void aTreeIsRenamedWhereItCanBe() throws IOException {
    touch(dir, "a/sub/file");
    touch(dir, "taken");
    assertThrows(FileAlreadyExistsException.class, () -> FILES.move(dir + "/a", dir + "/taken"));
    FILES.move(dir + "/a", dir + "/b/");
    FILES.move(dir + "/b", dir + "/taken", REPLACE_EXISTING);
    assertEquals(Set.of("taken", "taken/sub", "taken/sub/file"), snapshot(dir).keySet());
  }

  @Test
  @Tag("unix")
  void itHasTheRulesOfFilesMove() throws IOException {
    List<String> names =
        List.of("file", "hard", "link", "dangling", "empty", "full", "absent", "full/new");
    for (CopyOption[] options : new CopyOption[][] {{}, {REPLACE_EXISTING}}) {
      for (String from : names) {
        for (String to : names) {
          Path ours = CopyTreeTest.build(dir);
          Path theirs = CopyTreeTest.build(dir);
          String context = from + " to " + to + Arrays.toString(options);
          assertEquals(
              CopyTreeTest.outcome(
                  () -> Files.move(theirs.resolve(from), theirs.resolve(to), options)),
              CopyTreeTest.outcome(() -> FILES.move(ours + "/" + from, ours + "/" + to, options)),
              context);
          assertEquals(snapshot(theirs), snapshot(ours), context);
        }
      }
    }
  }

  @Test
  @Tag("unix")
  void acrossFileSystemsItEndsAsWithMv() throws Throwable {
    Trees.rich(dir.resolve("ours"), 1, 200);
    Child.run(dir, "cp", "-a", "ours", "theirs").succeeded();
    Mounts.with(
        dir,
        "tmpfs size=50m",
        other -> {
          assertThrows(
              AtomicMoveNotSupportedException.class,
              () -> FILES.move(dir + "/ours", other + "/ours", ATOMIC_MOVE));
          FILES.move(dir + "/ours", other + "/ours");
          Child.run(dir, "mv", "theirs", other).succeeded();
          assertEquals(
              Trees.describe(other.resolve("theirs")), Trees.describe(other.resolve("ours")));
          FILES.move(other + "/ours/link-\uDCE9", dir + "/link");
          assertTrue(Files.isSymbolicLink(dir.resolve("link")));
          assertEquals(Set.of("ours", "theirs"), rawNames(other));
        });
    assertEquals(Set.of("backing", "mount", "link"), rawNames(dir));
  }

  @Test
  @Tag("unix")
  void aFailureOrAChangeLeavesTheSourceWholeAndNothingElse() throws Throwable {
    wideTree(dir.resolve("source"), 4, 50);
    Path large = Files.write(dir.resolve("source/large"), ContentsTest.randomBytes(2 << 20));
    Map<String, String> before = snapshot(dir.resolve("source"));
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other -> {
          assertEquals(
              large.toString(),
              assertErrno(Errno.ENOSPC, () -> FILES.move(dir + "/source", other + "/moved"))
                  .getFile());
          String old = touch(other, "old");
          assertErrno(Errno.ENOSPC, () -> FILES.move(large.toString(), old, REPLACE_EXISTING));
          assertErrno(Errno.ENOSPC, () -> FILES.copyFile(large.toString(), old, REPLACE_EXISTING));
          assertEquals(before, snapshot(dir.resolve("source")));
          Files.delete(large);
          NativeFiles disturbed =
              FILES
                  .withThreads(1)
                  .withProgress(
                      done -> {
                        if (done > 300) {
                          dir.resolve("source/d0/late").toFile().mkdirs();
                        }
                      });
          assertErrno(Errno.ESTALE, () -> disturbed.move(dir + "/source", other + "/moved"));
          assertEquals(
              List.of(Set.of("old"), "old"),
              List.of(rawNames(other), Files.readString(Path.of(old))));
        });
  }

  @Test
  @Tag("unix")
  void aFileMovedOntoItselfThroughAnotherMountStays() throws Throwable {
    touch(dir, "backing/sub/file");
    Mounts.with(
        dir,
        "fuse path-inode",
        mirror -> FILES.move(dir + "/backing/sub/file", mirror + "/sub/file", REPLACE_EXISTING));
    assertEquals(Set.of("file"), rawNames(dir.resolve("backing/sub")));
  }

  /** What a kill would leave is what is there while the call is held. */
  @Test
  @Tag("unix")
  void atEveryMomentOneNameHasTheWhole() throws Throwable {
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other -> {
          Path from = dir.resolve("source");
          Path to = other.resolve("moved");
          Executable build =
              () -> {
                FILES.deleteTree(to);
                touch(from, "a");
                touch(from, "sub/b");
              };
          Executable move = () -> FILES.withThreads(1).move(from.toString(), to.toString());
          build.execute();
          Set<String> whole = snapshot(from).keySet();
          // Two files, two directories, and the directory that gets the name.
          assertEquals(5, Faults.count(Faults.Call.FSYNC, move));
          for (int calls = Faults.calls(), moment = 0; moment < calls; moment++) {
            build.execute();
            Faults.interleave(
                Faults.Call.ANY,
                moment,
                move,
                () -> {
                  Path holder = Files.exists(to) ? to : from;
                  assertEquals(whole, snapshot(holder).keySet());
                  assertEquals(
                      "ab",
                      Files.readString(holder.resolve("a"))
                          + Files.readString(holder.resolve("sub/b")));
                });
          }
        });
  }
}
