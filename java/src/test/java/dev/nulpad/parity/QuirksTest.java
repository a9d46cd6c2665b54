package dev.nulpad.parity;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.assumeNative;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.touch;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.NativeChannel;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.copies.CopyTest;
import dev.nulpad.files.ContentsTest;
import dev.nulpad.support.Child;
import dev.nulpad.support.Mounts;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one file system or another does differently. */
@Tag("process")
class QuirksTest {
  @TempDir Path dir;

  @Test
  void overlayfsChangesAnInodeWhenItIsOpenedForWriting() throws Throwable {
    for (String name : List.of("a", "b")) {
      Files.createLink(dir.resolve(name + "2"), Path.of(touch(dir, "backing/" + name)));
    }
    Files.createLink(dir.resolve("backing/hard"), dir.resolve("backing/b"));
    Mounts.with(
        dir,
        "overlay",
        at -> {
          FILES.copy(at + "/a", at + "/a");
          FILES.copy(at + "/b", at + "/hard");
          // Once it has been written to, it is one file with two devices.
          Files.write(at.resolve("a"), new byte[0], StandardOpenOption.APPEND);
          FILES.copy(at + "/a", dir + "/upper/a");
          FILES.copy(dir + "/upper/a", at + "/a");
          assertEquals("abb", read(at, "a") + read(at, "b") + read(at, "hard"));
        });
  }

  private static String read(Path directory, String name) throws IOException {
    return Files.readString(directory.resolve(name));
  }

  @Test
  void oneFileWithTwoInodeNumbersIsNotEmptied() throws Throwable {
    byte[] contents = ContentsTest.randomBytes(400_000);
    Path file = Files.write(Path.of(touch(dir, "backing/a")), contents);
    Files.createLink(dir.resolve("backing/b"), file);
    Mounts.with(
        dir,
        "fuse path-inode",
        at -> {
          FILES.copy(at + "/a", at + "/b");
          FILES.copy(at + "/a", file.toString());
          FILES.copy(file.toString(), at + "/a");
        });
    assertArrayEquals(contents, Files.readAllBytes(file));
  }

  @Test
  void twoFilesWithOneInodeNumberAreToldApart() throws Throwable {
    touch(dir, "backing/sub/deeper/one");
    touch(dir, "backing/two");
    Mounts.with(
        dir,
        "fuse same-inode",
        at -> {
          FILES.copy(at + "/sub/deeper/one", at + "/new");
          FILES.copy(at + "/sub/deeper/one", at + "/two");
          assertEquals("oneone", read(at, "new") + read(at, "two"));
          Tree tree = FILES.scan(at.toString(), ScanOptions.defaults().withFollowLinks(true));
          assertEquals(List.of(5, List.of()), List.of(tree.size(), tree.errors()));
        });
  }

  @Test
  void aCachedSizeIsNotBelieved() throws Throwable {
    Path backing = Files.createDirectory(dir.resolve("backing"));
    String fresh = Files.writeString(dir.resolve("fresh"), "new").toString();
    Mounts.with(
        dir,
        "fuse stale",
        at -> {
          for (String name : List.of("target", "source", "read", "cut")) {
            Files.createFile(backing.resolve(name));
            assertEquals(0, Files.size(at.resolve(name)));
            Files.writeString(backing.resolve(name), "OLD-OLD-OLD");
            Files.setLastModifiedTime(backing.resolve(name), FileTime.fromMillis(1000));
          }
          FILES.copy(fresh, at + "/target");
          assertEquals("new", read(backing, "target"));
          assertNotEquals(1000, Files.getLastModifiedTime(backing.resolve("target")).toMillis());
          assumeNative("java.nio cannot ask past the cache");
          FILES.copy(at + "/source", fresh);
          assertEquals("OLD-OLD-OLD", read(dir, "fresh"));
          assertArrayEquals(bytes("OLD-OLD-OLD"), FILES.readAllBytes(at + "/read"));
          try (NativeChannel channel = FILES.newByteChannel(at + "/cut", WRITE)) {
            channel.truncate(3);
          }
          assertEquals("OLD", read(backing, "cut"));
        });
  }

  @Test
  void filesAreReplacedAndCopiedWhereOperationsAreLacking() throws Throwable {
    setMode(Path.of(touch(dir, "backing/file")), 0640);
    Path sparse = CopyTest.sparse(dir.resolve("sparse"), 3 << 20, 1 << 20);
    Mounts.with(
        dir,
        "fuse no-chmod no-extras",
        at -> {
          for (String contents : List.of("first", "second")) {
            FILES.writeAtomically(at + "/file", bytes(contents));
            FILES.writeAtomically(at + "/new", bytes(contents));
            assertEquals(contents + contents, read(at, "file") + read(at, "new"));
            assertEquals(0640, mode(at.resolve("file")));
          }
          Files.write(at.resolve("file"), ContentsTest.randomBytes(2 << 20));
          FILES.copy(sparse.toString(), at + "/file");
          FILES.copy(at + "/file", dir + "/back");
          assertEquals(-1, Files.mismatch(sparse, dir.resolve("back")));
          assertEquals(Set.of("file", "new"), rawNames(at));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"btrfs", "xfs"})
  void aCopySharesBlocksWhereItCan(String kind) throws Throwable {
    assumeNative("java.nio has no reflinks before JDK 20");
    Mounts.with(
        dir,
        kind,
        at -> {
          Path source = Files.write(at.resolve("source"), ContentsTest.randomBytes(1_000_003));
          Files.write(at.resolve("longer"), new byte[2_000_000]);
          Files.write(at.resolve("shorter"), new byte[10]);
          for (String name : List.of("new", "shorter", "longer")) {
            FILES.copy(source.toString(), at + "/" + name);
            assertEquals(-1, Files.mismatch(source, at.resolve(name)), name);
          }
          assertContains(Mounts.tool(at, "filefrag", "-sv", "new"), "shared");
          assertContains(Mounts.tool(at, "filefrag", "-sv", "shorter"), "shared");
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFullDiskLosesAndDoublesNothing(boolean isDirect) throws Throwable {
    byte[] contents = ContentsTest.randomBytes(700_000);
    String source = Files.write(dir.resolve("source"), contents).toString();
    Mounts.with(
        dir,
        "tmpfs size=1m",
        at -> {
          String old = touch(at, "old");
          Files.write(at.resolve("ballast"), new byte[600_000]);
          assertErrno(Errno.ENOSPC, () -> FILES.writeAtomically(old, contents));
          assertEquals(Set.of("old", "ballast"), rawNames(at));
          assertEquals("old", read(at, "old"));
          assertErrno(Errno.ENOSPC, () -> FILES.copy(source, at + "/copy"));
          FILES.deleteTree(at + "/copy");
          ByteBuffer buffer =
              isDirect
                  ? ByteBuffer.allocateDirect(contents.length).put(contents).flip()
                  : ByteBuffer.wrap(contents);
          try (NativeChannel channel = FILES.newByteChannel(at + "/file", WRITE, CREATE)) {
            assertErrno(Errno.ENOSPC, () -> channel.write(buffer));
            assertEquals(Files.size(at.resolve("file")), buffer.position());
            assertTrue(buffer.position() > 0);
            FILES.deleteTree(at + "/ballast");
            channel.write(buffer);
          }
          assertArrayEquals(contents, Files.readAllBytes(at.resolve("file")));
        });
  }

  @Test
  void aBlockDeviceHasASize() throws Exception {
    Mounts.tool(dir, "truncate", "-s", "3M", "image");
    String device = Mounts.tool(dir, "losetup", "--find", "--show", "--read-only", "image").trim();
    try (NativeChannel channel = FILES.newByteChannel(device)) {
      assertEquals(3 << 20, channel.position(512).size());
      assertEquals(512, channel.position());
    } finally {
      Child.run(dir, "losetup", "--detach", device).succeeded();
    }
  }
}
