package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.sized;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.Layout;
import dev.nulpad.SyncResult;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("filesystem")
@Tag("any-jvm")
class SyncTest {
  @TempDir Path dir;

  private List<Long> sync(Layout layout) throws IOException {
    SyncResult result = FILES.withThreads(3).syncTree(dir + "/box", layout);
    assertEquals(List.of(), openDescriptors(dir));
    return List.of(result.kept(), result.made(), result.removed());
  }

  @Test
  void whatIsRightIsKeptAndTheRestReplacedOrRemoved() throws IOException {
    Layout layout =
        Layout.builder()
            .copy("a/copy", touch(dir, "source"))
            .emptyFile("./a//b/empty")
            .directory("out/")
            .directory("a")
            .build();
    assertEquals(List.of(0L, 5L, 0L), sync(layout));
    assertEquals(List.of(5L, 0L, 0L), sync(layout));
    Path copy = dir.resolve("box/a/copy");
    FileTime time = Files.getLastModifiedTime(copy);
    Files.setLastModifiedTime(Files.writeString(copy, "SOURCE"), time);
    touch(dir, "box/out/deep/result");
    assertEquals(List.of(4L, 1L, 3L), sync(layout));
    assertEquals("source", Files.readString(copy));
    assertEquals(List.of(0L, 0L, 5L), sync(Layout.builder().build()));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void whateverAnActionLeavesIsMended(int seed) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Random random = new Random(seed);
          Path keep = Path.of(touch(dir, "keep/cached")).getParent();
          String source = touch(dir, "source");
          setMode(Path.of(source), 0555);
          Layout.Builder builder = Layout.builder();
          List<String> paths = new ArrayList<>();
          for (int i = 0; i < 200; i++) {
            String path =
                "d"
                    + random.nextInt(3)
                    + "/"
                    + "e/".repeat(random.nextInt(3) * random.nextInt(sized(16)))
                    + "\u00E9\uDCFF"
                    + i;
            paths.add(path);
            switch (random.nextInt(5)) {
              case 0 -> builder.hardLink(path, keep + "/cached");
              case 1 -> builder.copy(path, source);
              case 2 -> builder.emptyFile(path);
              case 3 -> builder.directory(path);
              default -> builder.symlink(path, "../target" + i + "/");
            }
          }
          Layout layout = builder.build();
          long entries = sync(layout).get(1);
          Map<String, String> expected = snapshot(dir);
          for (int round = 0; round < 3; round++) {
            for (int change = 0; change < 25; change++) {
              String path = paths.get(random.nextInt(paths.size()));
              vandalise(
                  dir
                      + "/box/"
                      + (random.nextInt(6) == 0 ? path.substring(0, path.lastIndexOf('/')) : path),
                  keep,
                  random);
            }
            FILES.chmod(dir + "/box", 0055);
            assertTrue(sync(layout).get(1) > 0);
            assertEquals(expected, snapshot(dir));
            assertEquals(List.of(entries, 0L, 0L), sync(layout));
          }
        });
  }

  private static void vandalise(String path, Path keep, Random random) {
    try {
      // An earlier change may have put a link on the way.
      if (!FILES.realpath(path.substring(0, path.lastIndexOf('/'))).contains("/box")) {
        return;
      } else if (FILES.lstat(path).isDirectory() && random.nextBoolean()) {
        FILES.chmod(path, 0055);
        return;
      }
      FILES.deleteTree(path);
      switch (random.nextInt(4)) {
        case 0 -> FILES.symlink(keep.toString(), path);
        case 1 -> FILES.write(path, bytes("SOURCE"));
        case 2 -> FILES.link(keep + "/cached", path);
        default -> {
          FILES.mkdirs(path + "/left/over", 0777);
          FILES.chmod(path + "/left", 0);
        }
      }
    } catch (IOException unreachable) {
      // An earlier change has removed or locked it.
    }
  }

  @Test
  void aBadLayoutIsRefusedAndAddsNothing() throws IOException {
    Layout.Builder builder =
        Layout.builder().emptyFile("a/file").emptyFile("a/./file").emptyFile("\u00E9");
    for (String path :
        List.of(
            "",
            ".",
            "/a",
            "..",
            "x/../y",
            "a",
            "a/file",
            "a/..",
            "a/.",
            "a/",
            "a/file/below/x",
            "x\0",
            "\uDCC3\uDCA9/x")) {
      assertThrows(InvalidPathException.class, () -> builder.symlink(path, "target"), path);
    }
    assertThrows(InvalidPathException.class, () -> builder.symlink("new/link", ""));
    assertThrows(
        InvalidPathException.class, () -> Layout.builder().symlink("l", "a").symlink("l", "ab"));
    assertEquals(List.of(0L, 3L, 0L), sync(builder.build()));
    Map<String, String> before = snapshot(dir);
    assertThrows(
        InvalidPathException.class,
        () -> LATIN1.syncTree(dir + "/box", Layout.builder().emptyFile("\u03A9").build()));
    assertErrno(Errno.EINVAL, () -> sync(Layout.builder().copy("b", dir + "/box/a/file").build()));
    for (String root : List.of("", dir + "/box/.", dir + "/box/a/..")) {
      assertErrno(Errno.EINVAL, () -> FILES.syncTree(root, Layout.builder().build()));
    }
    assertThrows(
        NotDirectoryException.class,
        () -> FILES.syncTree(dir + "/box/a/file", Layout.builder().build()));
    assertEquals(before, snapshot(dir));
  }

  @Test
  void aMissingSourceIsNamedHoweverTheRootEnds() {
    Layout layout = Layout.builder().copy("copy", dir + "/absent").build();
    for (String ending : List.of("", "/", "//")) {
      NoSuchFileException missing =
          assertThrows(
              NoSuchFileException.class, () -> FILES.syncTree(dir + "/box" + ending, layout));
      assertEquals(dir + "/absent", missing.getFile());
    }
  }

  @Test
  void aFailureNamesItsEntryAndTheRestIsDone() throws Throwable {
    Layout layout = Layout.builder().copy("a/copy", dir + "/absent").emptyFile("b/file").build();
    NoSuchFileException missing = assertThrows(NoSuchFileException.class, () -> sync(layout));
    assertEquals(
        List.of(dir + "/absent", dir + "/box/a/copy"),
        List.of(missing.getFile(), missing.getOtherFile()));
    assertEquals(Set.of("a", "b", "b/file"), snapshot(dir.resolve("box")).keySet());
    Path keep = Path.of(touch(dir, "keep/precious")).getParent();
    Support.link(dir.resolve("link"), keep);
    assertThrows(NotDirectoryException.class, () -> FILES.syncTree(dir + "/link/", layout));
    withOwnMounts(
        () -> {
          mount(keep, dir.resolve("box/a/bound"), 4096);
          for (String entry : List.of("a/bound/new", "a/other", "a", "b")) {
            assertEquals(
                dir + "/box/a/bound",
                assertErrno(Errno.EBUSY, () -> sync(Layout.builder().emptyFile(entry).build()))
                    .getFile());
          }
        });
    assertEquals(Set.of("precious"), rawNames(keep));
  }
}
