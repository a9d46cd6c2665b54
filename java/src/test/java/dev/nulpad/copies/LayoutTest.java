package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.SyncResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bytes and filtered directories in a layout, and the paths that a sync reports. */
@Tag("filesystem")
@Tag("any-jvm")
class LayoutTest {
  private static final Glob TEXTS = Glob.gradle(List.of("**/*.txt"), List.of("drafts"));

  @TempDir Path dir;

  private List<String> sync(Layout layout) throws IOException {
    return FILES.syncTree(dir.resolve("box"), layout).changed();
  }

  @Test
  void bytesAreWrittenKeptAndMended() throws IOException {
    byte[] large = new byte[200_000];
    new Random(1).nextBytes(large);
    byte[] reused = bytes("1\0.0");
    Layout.Builder builder = Layout.builder().at("a/version").bytes(reused);
    builder.at("large").bytes(large).at("twin").bytes(reused).at("none").bytes(new byte[0]);
    reused[0] = '2';
    Layout layout = builder.build();
    assertEquals(List.of("a", "a/version", "large", "none", "twin"), sync(layout));
    assertEquals(List.of(), sync(layout));

    Files.writeString(dir.resolve("box/twin"), "1\0.1");
    Files.writeString(dir.resolve("box/none"), "something");
    byte[] damaged = large.clone();
    damaged[damaged.length - 1]++;
    Files.write(dir.resolve("box/large"), damaged);
    assertEquals(List.of("large", "none", "twin"), sync(layout));
    assertArrayEquals(large, Files.readAllBytes(dir.resolve("box/large")));
    assertEquals("1\0.0", Files.readString(dir.resolve("box/twin")));
    assertEquals("1\0.0", Files.readString(dir.resolve("box/a/version")));
    assertEquals("", Files.readString(dir.resolve("box/none")));
  }

  @Test
  @Tag("unix")
  void bytesGetTheModeOfANewFileAndAreNotWrittenThroughALink() throws IOException {
    Layout layout = Layout.builder().at("file").bytes(bytes("mine")).build();
    Path file = dir.resolve("box/file");
    sync(layout);
    setMode(file, 0677);
    assertEquals(List.of("file"), sync(layout));
    assertEquals(mode(Path.of(touch(dir, "kept"))), mode(file));

    Files.delete(file);
    Files.createLink(file, dir.resolve("kept"));
    assertEquals(List.of("file"), sync(layout));
    assertEquals("kept", Files.readString(dir.resolve("kept")));
  }

  @Test
  void onePathTakesOnlyTheSameBytesAgain() {
    Layout.Builder builder = Layout.builder().at("a").bytes(bytes("1")).at("a").bytes(bytes("1"));
    assertThrows(InvalidPathException.class, () -> builder.at("a").bytes(bytes("2")));
    assertThrows(InvalidPathException.class, () -> builder.emptyFile("a"));
  }

  @Test
  void aFilteredDirectoryIsSearchedAtEachSync() throws IOException {
    Path source = dir.resolve("source");
    for (String file : List.of("a.txt", "b.bin", "deep/c.txt", "drafts/d.txt")) {
      touch(source, file);
    }
    Layout layout =
        Layout.builder().at("web").filesOf(source, TEXTS).at("web/own").bytes(bytes("x")).build();
    assertEquals(
        List.of("web", "web/a.txt", "web/deep", "web/deep/c.txt", "web/own"), sync(layout));
    assertEquals("c.txt", Files.readString(dir.resolve("box/web/deep/c.txt")));

    Files.delete(source.resolve("deep/c.txt"));
    touch(source, "e.txt");
    assertEquals(List.of("web/deep", "web/e.txt"), sync(layout));
    assertEquals(
        List.of("a.txt", "e.txt", "web"),
        sync(Layout.builder().at(".").filesOf(source.toString(), TEXTS).build()));
  }

  @Test
  void aFilteredDirectoryThatCannotBeUsedChangesNothing() throws IOException {
    touch(dir, "source/a.txt");
    touch(dir, "box/inner/precious.bin");
    Map<String, String> before = snapshot(dir);
    for (String inside : List.of("box", "box/inner", "source/../box/./inner/")) {
      Layout layout = Layout.builder().at(".").filesOf(dir + "/" + inside, TEXTS).build();
      assertErrno(Errno.EINVAL, () -> sync(layout));
    }
    Layout missing = Layout.builder().at(".").filesOf(dir.resolve("absent"), TEXTS).build();
    assertErrno(NoSuchFileException.class, Errno.ENOENT, () -> sync(missing));
    Layout clash =
        Layout.builder().at(".").filesOf(dir.resolve("source"), TEXTS).emptyFile("a.txt").build();
    assertThrows(InvalidPathException.class, () -> sync(clash));
    assertEquals(before, snapshot(dir));
  }

  @Test
  void theChangedPathsAreThoseMadeReplacedOrRemoved() throws IOException {
    for (String file : List.of("d/extra", "d/gone/below", "d/was-a-directory/x", "d-", "z")) {
      touch(dir, "box/" + file);
    }
    Layout layout = Layout.builder().emptyFile("d/was-a-directory").directory("z/new").build();
    SyncResult result = FILES.withThreads(3).syncTree(dir.resolve("box"), layout);
    List<String> changed = List.of("d-", "d/extra", "d/gone", "d/was-a-directory", "z", "z/new");
    assertEquals(changed, result.changed());
    assertEquals(changed.stream().map(Path::of).toList(), result.changedPaths());
    assertFalse(Files.exists(dir.resolve("box/d/gone")));
  }
}
