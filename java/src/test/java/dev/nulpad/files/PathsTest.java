package dev.nulpad.files;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.raw;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.TreeVisitor;
import dev.nulpad.support.Child;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Living with java.nio's {@link Path}. */
class PathsTest {
  @TempDir Path dir;

  @Test
  @Tag("unix")
  void bothDirectionsKeepEveryByte() throws IOException {
    Random random = new Random(1);
    String[] pieces = {
      "a",
      "%20",
      "%25",
      "%3F",
      "%C3%A9",
      "%E9",
      "%FF",
      "%F0%9F%8C%B5",
      "%EF%BF%BD",
      "%0A",
      "%ED%A0%80"
    };
    for (int i = 0; i < 300; i++) {
      String escaped =
          i + pieces[random.nextInt(pieces.length)] + pieces[random.nextInt(pieces.length)];
      Path path = Files.createDirectory(raw(dir, escaped));
      for (NativeFiles files : List.of(FILES, LATIN1)) {
        assertEquals(Files.getAttribute(path, "unix:ino"), files.stat(path).inode(), escaped);
        assertEquals(path, files.toPath(files.fromPath(path)));
        assertEquals(path.getFileName(), files.toPath(files.fromPath(path.getFileName())));
        assertEquals(dir + "/" + files.fromPath(path.getFileName()), files.fromPath(path));
      }
    }
  }

  @Test
  void treeCallsTakeAPath() throws IOException {
    touch(dir, "sub/file");
    assertEquals(List.of("sub", "sub/file"), paths(FILES.scan(dir)));
    assertEquals(List.of("sub"), paths(FILES.scan(dir, ScanOptions.defaults().withMaxDepth(1))));
    List<String> seen = new ArrayList<>();
    FILES.walk(dir, (path, type, stat) -> seen.add(path) ? TreeVisitor.Action.CONTINUE : null);
    assertEquals(List.of("sub", "sub/file"), seen);
    FILES.deleteTree(dir.resolve("sub"));
    assertEquals(Set.of(), rawNames(dir));
  }

  @Test
  void whatNamesNoFileIsRefused() {
    Path module = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules");
    assertContains(
        assertThrows(ProviderMismatchException.class, () -> FILES.stat(module)).getMessage(),
        "jrt");
    assertThrows(InvalidPathException.class, () -> FILES.toPath(""));
    assertThrows(InvalidPathException.class, () -> FILES.toPath("a\0"));
    assertThrows(InvalidPathException.class, () -> LATIN1.toPath("\u03A9"));
    assertEquals(".", FILES.fromPath(Path.of("")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "nio"})
  @Tag("process")
  void aRelativeStringStartsAtTheProcesssDirectoryAndAPathAtUserDir(String backend)
      throws Exception {
    Files.writeString(Path.of(touch(dir, "file")), "process");
    touch(dir, "user/file");
    Child.scenario(
        dir,
        PathsTest.class,
        "withUserDir",
        Child.JAVA,
        "-Duser.dir=" + dir + "/user",
        "-Dnulpad.backend=" + backend);
  }

  static void withUserDir(Path dir) throws IOException {
    assertArrayEquals(bytes("process"), FILES.readAllBytes("file"));
    assertEquals("process", Files.readString(FILES.toPath("file")));
    assertArrayEquals(bytes("file"), FILES.readAllBytes(FILES.fromPath(Path.of("file"))));
    assertErrno(Errno.EINVAL, () -> FILES.deleteTree(Path.of("")));
  }
}
