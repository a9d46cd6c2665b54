package dev.nulpad.parity;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Errno;
import dev.nulpad.FileType;
import dev.nulpad.ScanOptions;
import dev.nulpad.Stat;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only Windows has. */
@Tag("windows")
@EnabledOnOs(OS.WINDOWS)
class WindowsTest {
  @TempDir Path dir;

  @Test
  void bothSeparatorsAndDriveLettersReachOneFile() throws IOException {
    touch(dir, "a/file");
    String forward = FILES.fromPath(dir) + "/a/file";
    assertTrue(forward.matches("[A-Za-z]:/[^\\\\]+"), forward);
    assertEquals(FILES.stat(forward).fileKey(), FILES.stat(dir + "\\A\\FILE").fileKey());
    assertNotEquals(FILES.stat(forward).fileKey(), FILES.stat(dir + "\\a").fileKey());
    assertEquals(List.of("a", "a/file"), paths(FILES.scan(dir + "\\")));
    assertEquals(FILES.stat(forward).fileKey(), FILES.scan(dir + "/A").stat(0).fileKey());
    assertErrno(Errno.ENOTDIR, () -> FILES.stat(forward + "\\"));
    assertErrno(Errno.ENOTDIR, () -> FILES.stat(forward + "/below"));
  }

  private static List<Object> facts(Stat stat) {
    return List.of(stat.fileKey(), stat.type(), stat.size(), stat.mode(), stat.changeTime());
  }

  /** The tree is deeper than the directories that a scan keeps open. */
  @Test
  void aListingGivesWhatEachFileWould() throws IOException {
    for (int depth = 0; depth < 16; depth++) {
      String file = touch(dir, "Top/" + "Sub/".repeat(depth) + "z\u00E9");
      FILES.write(file, new byte[depth]);
      FILES.chmod(file, depth % 2 == 0 ? 0444 : 0644);
    }
    Tree tree = FILES.scan(dir + "/TOP");
    assertEquals(List.of(31, List.of()), List.of(tree.size(), tree.errors()));
    for (int entry = 0; entry < tree.size(); entry++) {
      Stat own = FILES.lstat(dir + "/Top/" + tree.path(entry));
      assertEquals(own.fileKey(), tree.stat(entry).fileKey());
      if (tree.type(entry) != FileType.DIRECTORY) {
        assertEquals(facts(own), facts(tree.stat(entry)));
      }
    }
  }

  @Test
  void aDirectoryThatGoesOrBecomesAFileAfterItsVisitIsNotEntered() throws IOException {
    touch(dir, "gone/file");
    touch(dir, "replaced/file");
    List<String> seen = new ArrayList<>();
    FILES.walk(
        dir.toString(),
        ScanOptions.defaults().withSorted(true),
        (path, type, stat) -> {
          seen.add(path);
          FILES.deleteTree(dir + "/" + path);
          if (path.equals("replaced")) {
            touch(dir, path);
          }
          return TreeVisitor.Action.CONTINUE;
        });
    assertEquals(List.of("gone", "replaced"), seen);
  }

  /** NTFS updates only the listing of the name that was written. */
  @Test
  void aTrackerSeesAWriteThroughAnotherHardLink() throws Exception {
    Path link = Files.createLink(dir.resolve("link"), Path.of(touch(dir, "top/file")));
    Files.setLastModifiedTime(dir.resolve("top/file"), FileTime.fromMillis(1_000_000_000_000L));
    try (ChangeTracker tracker =
        ChangeTracker.scanning(FILES, dir + "/top", ScanOptions.defaults())) {
      Snapshot before = tracker.since(Snapshot.empty()).snapshot();
      Files.writeString(link, "longer");
      assertEquals(List.of("file"), tracker.since(before).modified());
    }
  }

  @Test
  void longPathsWork() throws IOException {
    String deep = dir + "/top" + ("/" + "d".repeat(60)).repeat(10);
    FILES.mkdirs(deep, 0777);
    FILES.write(deep + "/file", bytes("deep"));
    assertEquals(11, FILES.scan(dir + "/top").size());
    FILES.deleteTree(dir + "/top");
    assertEquals(Set.of(), rawNames(dir));
  }

  @Test
  void readOnlyFilesAreDeletedAndReplaced() throws IOException {
    String file = touch(dir, "top/sub/file");
    assertEquals(
        List.of(0755, 0, 0),
        List.of(FILES.stat(file).mode(), FILES.stat(file).uid(), FILES.stat(file).gid()));
    FILES.chmod(file, 0444);
    assertEquals(0555, FILES.stat(file).mode());
    FILES.writeAtomically(file, bytes("new"));
    assertEquals(
        List.of(0555, "new"), List.of(FILES.stat(file).mode(), Files.readString(Path.of(file))));
    assertErrno(Errno.ENOTSUP, () -> FILES.chown(file, 1, 1));
    FILES.deleteTree(dir + "/top");
    assertEquals(Set.of(), rawNames(dir));
  }

  @Test
  void namesThatWindowsWouldChangeAreRefused() throws IOException {
    String file = touch(dir, "keep");
    for (String ending : List.of(".", "..", " ", "\uDCFF", "?")) {
      assertThrows(InvalidPathException.class, () -> FILES.remove(file + ending));
    }
    FILES.write(dir + "/caf\u00E9", new byte[1]);
    assertTrue(LATIN1.remove(dir + "/caf\u00C3\u00A9"));
    assertEquals(Set.of("keep"), rawNames(dir));
  }

  @Test
  void aJunctionIsNeverFollowed() throws Exception {
    touch(dir, "keep/file");
    Path junction = Files.createDirectory(dir.resolve("out")).resolve("junction");
    new ProcessBuilder("cmd", "/c", "mklink", "/J", junction.toString(), dir + "\\keep")
        .start()
        .waitFor();
    assumeTrue(Files.exists(junction.resolve("file")), "this system makes no junctions");
    assertEquals(FileType.SYMLINK, FILES.scan(dir + "/out").type(0));
    FILES.deleteTree(dir + "/out");
    assertEquals(Set.of("file"), rawNames(dir.resolve("keep")));
  }
}
