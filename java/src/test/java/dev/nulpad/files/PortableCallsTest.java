package dev.nulpad.files;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.DirEntry;
import dev.nulpad.Errno;
import dev.nulpad.FileType;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.Stat;
import dev.nulpad.StatBatch;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The single calls, as far as they need no link, mode or owner. These also run on Windows. */
class PortableCallsTest {
  @TempDir Path dir;

  @Test
  void attributesAgreeWithNio() throws IOException {
    String file = touch(dir, "file");
    FileTime time = FileTime.from(1_700_000_000_123_456_700L, TimeUnit.NANOSECONDS);
    FILES.truncate(file, 77);
    FILES.setTimes(file, time, null);
    assertEquals(
        List.of(77L, time),
        List.of(Files.size(Path.of(file)), Files.getLastModifiedTime(Path.of(file))));
    Stat stat = FILES.stat(file);
    assertEquals(
        List.of(77L, time, FileType.FILE),
        List.of(stat.size(), stat.lastModifiedTime(), stat.type()));
    StatBatch batch = FILES.statAll(List.of(file, dir + "/none", file + "/below"));
    assertEquals(stat, batch.stat(0));
    assertEquals(List.of(Errno.ENOENT, Errno.ENOTDIR), List.of(batch.error(1), batch.error(2)));
  }

  @Test
  void absenceGivesNull() throws IOException {
    String file = touch(dir, "file");
    for (String absent :
        List.of("", dir + "/none", dir + "/none/below", file + "/below", file + "/")) {
      assertNull(FILES.statOrNull(absent), absent);
      assertFalse(FILES.exists(absent) || FILES.access(absent), absent);
    }
  }

  @Test
  void directoriesAreMadeListedAndRemoved() throws IOException {
    FILES.mkdirs(dir + "/a//b/c/", 0777);
    FILES.mkdirs(dir + "/a/b/c", 0777);
    String file = touch(dir, "a/file");
    assertFalse(FILES.mkdir(file, 0777));
    assertEquals(
        Map.of("b", FileType.DIRECTORY, "file", FileType.FILE),
        FILES.readdir(dir + "/a").stream()
            .collect(Collectors.toMap(DirEntry::name, DirEntry::type)));
    FILES.rename(file, dir + "/a/b/moved");
    FILES.rmdir(dir + "/a/b/c");
    assertEquals(Set.of("moved"), rawNames(dir.resolve("a/b")));
    assertTrue(FILES.remove(dir + "/a/b/moved"));
    assertFalse(FILES.remove(dir + "/a/b/moved"));
  }

  @Test
  void failuresHaveTheirErrnos() throws IOException {
    String file = touch(dir, "full/file");
    String full = dir + "/full";
    assertErrno(
        NoSuchFileException.class, Errno.ENOENT, () -> FILES.rename(dir + "/none", dir + "/other"));
    assertErrno(DirectoryNotEmptyException.class, Errno.ENOTEMPTY, () -> FILES.remove(full));
    assertErrno(FileAlreadyExistsException.class, Errno.EEXIST, () -> FILES.mkdirs(file, 0777));
    assertErrno(NotDirectoryException.class, Errno.ENOTDIR, () -> FILES.readdir(file));
    assertErrno(NotDirectoryException.class, Errno.ENOTDIR, () -> FILES.rmdir(file));
    assertErrno(Errno.ENOTDIR, () -> FILES.mkdirs(file + "/x", 0777));
    assertErrno(Errno.EISDIR, () -> FILES.unlink(full));
    assertThrows(InvalidPathException.class, () -> FILES.remove(file + "\0.tmp"));
    assertEquals(Set.of("file"), rawNames(dir.resolve("full")));
  }

  @Test
  void aTreeIsGlobbedCopiedMovedSyncedAndDeleted() throws IOException {
    String source = touch(dir, "from/src/a/A.java");
    touch(dir, "from/src/notes.txt");
    Glob sources = Glob.ant(List.of("**/*.java"), List.of());
    FILES.copyTree(dir + "/from", dir + "/copy", sources);
    FILES.move(dir + "/copy", dir + "/to");
    assertEquals(List.of("src/a/A.java"), FILES.glob(dir + "/to", Glob.ant(List.of(), List.of())));
    Layout layout = Layout.builder().copy("src/B.java", source).emptyFile("empty").build();
    assertEquals(2, FILES.syncTree(dir + "/to", layout).removed());
    assertEquals(0, FILES.syncTree(dir + "/to", layout).made());
    assertEquals(-1, Files.mismatch(Path.of(source), dir.resolve("to/src/B.java")));
    FILES.deleteTree(dir + "/to");
    assertEquals(Set.of("from"), rawNames(dir));
  }
}
