package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.allocatedBy;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.link;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.Layout;
import dev.nulpad.support.Mounts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests that look harmless, and would destroy the only copy of a file. */
@Tag("unix")
class LossesTest {
  @TempDir Path dir;

  private void assertRefused(Path top, Executable call) throws IOException {
    Map<String, String> before = snapshot(top);
    assertErrno(Errno.EINVAL, call);
    assertEquals(before, snapshot(top));
  }

  private void assertSyncIsRefused(Layout.Builder layout) throws IOException {
    assertRefused(dir, () -> FILES.syncTree(dir + "/o", layout.build()));
  }

  private String symlink(String path, String target) throws IOException {
    Files.createDirectories(dir.resolve(path).getParent());
    return link(dir.resolve(path), Path.of(target)).toString();
  }

  @Test
  void aHardLinkToASymbolicLinkIsOneToo() throws IOException {
    String file = touch(dir, "o/a");
    touch(dir, "o/extra");
    assertSyncIsRefused(Layout.builder().hardLink("a", symlink("x", file)));
    // This one leads to the file from where it is, and the next from where it would be.
    assertSyncIsRefused(Layout.builder().hardLink("a", symlink("y", "o/a")));
    assertSyncIsRefused(Layout.builder().hardLink("a", symlink("z", "a")));
  }

  @Test
  void aLinkMayNotLieInADirectoryThatReplacesItsTarget() throws IOException {
    String file = touch(dir, "o/v");
    assertSyncIsRefused(Layout.builder().symlink("v/x", file));
    assertSyncIsRefused(Layout.builder().symlink("v/w/x", "../../v"));
    assertSyncIsRefused(Layout.builder().hardLink("v/x", symlink("x", file)));

    FILES.syncTree(
        dir + "/o",
        Layout.builder()
            .emptyFile("v/lib.1")
            .symlink("v/lib", "lib.1")
            .symlink("v/self", ".")
            .symlink("v/w/up", "..")
            .symlink("now", "v")
            .build());
    assertEquals(0, Files.size(dir.resolve("o/now/self/w/up/lib")));
  }

  @Test
  void filesMayNotBecomeALoopOfLinks() throws IOException {
    String a = touch(dir, "o/a");
    String b = touch(dir, "o/b");
    assertSyncIsRefused(Layout.builder().symlink("a", b).symlink("b", a));
    assertSyncIsRefused(Layout.builder().symlink("a", "new").symlink("new", "a"));
    symlink("s/a", b);
    symlink("s/b", "../o/a");
    assertRefused(dir, () -> FILES.copyTree(dir + "/s", dir + "/o", REPLACE_EXISTING));
  }

  @Test
  void theRootMayBeSpelledThroughAMissingDirectory() throws IOException {
    Layout layout = Layout.builder().symlink("a", touch(dir, "o/a")).build();
    assertRefused(dir, () -> FILES.syncTree(dir + "/missing/../o", layout));
    assertErrno(
        NotDirectoryException.class,
        Errno.ENOTDIR,
        () -> FILES.syncTree(dir + "/o/a/below", layout));
  }

  @Test
  void oneLinkAmongThousandsIsFound() throws IOException {
    Layout.Builder layout = Layout.builder();
    for (int i = 0; i < 3000; i++) {
      layout.symlink("d" + i % 7 + "/" + i, i == 1501 ? touch(dir, "o/d3/1501") : "elsewhere");
    }
    assertSyncIsRefused(layout);
  }

  @Test
  void anotherSpellingIsTheSameFileWhateverItsInodeNumber() throws Throwable {
    Mounts.with(
        dir,
        "fuse ignore-case path-inode",
        top -> {
          touch(top, "out/g/a");
          assertNotEquals(FILES.stat(top + "/out").inode(), FILES.stat(top + "/OUT").inode());
          Layout layout = Layout.builder().copy("b", top + "/OUT/g/a").build();
          assertRefused(top, () -> FILES.syncTree(top + "/out", layout));
          assertRefused(top, () -> FILES.copyTree(top + "/out", top + "/OUT/g/in"));
          FILES.move(top + "/out/g/a", top + "/OUT/G/A", REPLACE_EXISTING);
          assertEquals("a", Files.readString(top.resolve("out/g/a")));
        });
  }

  @Test
  void butNotWhereBothSpellingsAreListed() throws Throwable {
    Mounts.with(
        dir,
        "fuse path-inode",
        top -> {
          touch(top, "out/old");
          FILES.syncTree(top + "/out", Layout.builder().copy("b", touch(top, "OUT/a")).build());
          assertEquals(Set.of("b"), rawNames(top.resolve("out")));
        });
  }

  /** A large file is not read twice, so no write may fall in the second of its last change. */
  @Test
  @Tag("native")
  void aMoveCopiesALargeFileOnlyOnceItsSecondIsOver() throws Throwable {
    Mounts.with(
        dir,
        "fuse seconds",
        top -> {
          String large = touch(top, "large");
          FILES.truncate(large, 100 << 20);
          long changed = ((FileTime) Files.getAttribute(Path.of(large), "unix:ctime")).toMillis();
          FILES.move(large, dir + "/moved");
          FileTime arrived = (FileTime) Files.getAttribute(dir.resolve("moved"), "unix:ctime");
          assertTrue(arrived.toMillis() >= changed + 2000);
        });
  }

  @Test
  void aMergeIsCheckedAtAnyDepth() throws IOException {
    String bottom = "d/".repeat(100);
    symlink("s/" + bottom + "link", touch(dir, "o/" + bottom + "file"));
    symlink("s/" + bottom + "file", "elsewhere");
    assertRefused(dir, () -> FILES.copyTree(dir + "/s", dir + "/o", REPLACE_EXISTING));
    Files.delete(dir.resolve("s/" + bottom + "file"));
    FILES.copyTree(dir + "/s", dir + "/o", REPLACE_EXISTING);
    assertEquals("file", Files.readString(dir.resolve("o/" + bottom + "link")));
  }

  /** The garbage stands for the work, and unlike time it can be counted. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("native")
  void theChecksOfAMergeGrowInStepWithTheTree(boolean isDeep) throws Throwable {
    garbageOfMerge(isDeep, 80);
    long small = garbageOfMerge(isDeep, 200);
    long large = garbageOfMerge(isDeep, 800);
    assertTrue(large < 6 * small, small + " bytes, and then " + large);
  }

  private long garbageOfMerge(boolean isDeep, int size) throws Throwable {
    for (int i = 0; i < size; i++) {
      String place = isDeep ? "" : "/" + i;
      FILES.mkdirs(dir + "/s" + place + "/directory", 0777);
      FILES.mkdirs(dir + "/o" + place, 0777);
      FILES.write(dir + "/o" + place + "/directory", new byte[0]);
      FILES.symlink("elsewhere", dir + "/s" + place + "/link");
      for (String top : isDeep ? List.of("/s", "/o") : List.<String>of()) {
        FILES.mkdir(dir + "/above", 0777);
        FILES.rename(dir + top, dir + "/above/d");
        FILES.rename(dir + "/above", dir + top);
      }
    }
    try {
      return allocatedBy(
          () -> FILES.withThreads(1).copyTree(dir + "/s", dir + "/o", REPLACE_EXISTING));
    } finally {
      FILES.deleteTreesBelow(dir.toString());
    }
  }
}
