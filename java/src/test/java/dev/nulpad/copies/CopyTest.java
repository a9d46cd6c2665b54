package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.files.ContentsTest;
import dev.nulpad.support.Child;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code copy} against real {@code cp}, on whatever holds the temporary directory. */
@Tag("filesystem")
@Tag("unix")
@Tag("any-jvm")
public class CopyTest {
  @TempDir Path dir;

  /** In KiB, after a flush, so that delayed allocation counts. */
  static long stored(Path file) throws Exception {
    Child.run(file.getParent(), "sync", file).succeeded();
    return Long.parseLong(Child.run(file.getParent(), "du", "-k", file).succeeded().split("\t")[0]);
  }

  public static Path sparse(Path file, long size, long... places) throws IOException {
    try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
      open.setLength(size);
      for (long place : places) {
        open.seek(place);
        open.writeLong(place + 1);
      }
    }
    return file;
  }

  @Test
  void everyPairOfKindsEndsAsWithCp() throws Exception {
    List<String> sources = List.of("empty", "small", "large", "link", "sub", "absent", "dangling");
    List<String> targets = List.of("new", "old", "hard", "toOld", "absent/new", "old/below");
    // cp trusts inode numbers, so it works outside a file system that repeats them.
    Path home =
        System.getProperty("test.filesystem", "").contains("same-inode")
            ? Path.of("").toAbsolutePath()
            : dir;
    for (String from : sources) {
      for (String to : targets) {
        Path ours = build(Files.createTempDirectory(dir, "ours"));
        Path theirs = build(Files.createTempDirectory(home, "theirs"));
        boolean succeeded = true;
        try {
          FILES.copy(ours + "/" + from, ours + "/" + to);
        } catch (FileSystemException failure) {
          succeeded = false;
        }
        assertEquals(
            Child.run(theirs, "cp", "-T", from, to).status() == 0, succeeded, from + " to " + to);
        assertEquals(snapshot(theirs), snapshot(ours), from + " to " + to);
      }
    }
  }

  private static Path build(Path root) throws IOException {
    Files.createFile(root.resolve("empty"));
    setMode(Path.of(touch(root, "small")), 0751);
    Files.write(root.resolve("large"), ContentsTest.randomBytes(140_000));
    setMode(Files.write(root.resolve("old"), ContentsTest.randomBytes(5000)), 0600);
    Files.createLink(root.resolve("hard"), root.resolve("old"));
    Files.createDirectory(root.resolve("sub"));
    Support.link(root.resolve("link"), Path.of("small"));
    Support.link(root.resolve("toOld"), Path.of("old"));
    Support.link(root.resolve("dangling"), Path.of("nowhere"));
    return root;
  }

  @Test
  void aDanglingLinksTargetIsCreated() throws IOException {
    build(dir);
    FILES.copy(dir + "/small", dir + "/dangling");
    assertEquals("small", Files.readString(dir.resolve("nowhere")));
  }

  @Test
  void holesStayHolesAndHideNoOldBytes() throws Exception {
    int size = 32 << 20;
    long[][] layouts = {{}, {0}, {size - 8}, {5 << 20, 9 << 20}};
    for (long[] places : layouts) {
      Path source = sparse(Files.createTempFile(dir, "source", ""), size, places);
      Files.write(dir.resolve("used"), ContentsTest.randomBytes(1 << 20));
      Files.deleteIfExists(dir.resolve("new"));
      for (String name : List.of("new", "used")) {
        FILES.copy(source.toString(), dir + "/" + name);
        assertEquals(-1, Files.mismatch(source, dir.resolve(name)));
        assertTrue(stored(dir.resolve(name)) < 1500, name + Arrays.toString(places));
      }
    }
  }

  @Test
  void aFileOntoItselfIsNotTouched() throws IOException {
    Path file = Path.of(touch(dir, "file"));
    Files.setLastModifiedTime(file, FileTime.fromMillis(1000));
    FILES.copy(file.toString(), dir + "/./file");
    assertEquals(1000, Files.getLastModifiedTime(file).toMillis());
    Path twin = Files.writeString(dir.resolve("twin"), "twin");
    Files.setLastModifiedTime(twin, FileTime.fromMillis(1000));
    FILES.copy(file.toString(), twin.toString());
    assertEquals("file", Files.readString(twin));
  }
}
