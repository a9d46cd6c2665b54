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
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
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
