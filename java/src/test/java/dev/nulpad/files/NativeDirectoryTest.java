package dev.nulpad.files;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;

import dev.nulpad.NativeChannel;
import dev.nulpad.NativeDirectory;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import java.io.IOException;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NativeDirectoryTest {
  @TempDir Path dir;

  @Test
  @Tag("native")
  void callsFollowTheDirectoryWhenItMoves() throws IOException {
    touch(dir, "old/file");
    try (NativeDirectory open = FILES.openDirectory(dir + "/old");
        NativeDirectory top = FILES.openDirectory(dir.toString())) {
      Files.move(dir.resolve("old"), dir.resolve("new"));
      open.mkdirs("a/b", 0777);
      open.writeAtomically("a/b/c", bytes("c"));
      open.copy("file", "a/copy");
      open.symlink("copy", "a/link");
      open.fsync("a");
      open.renameInto("file", top, "moved");
      try (NativeDirectory below = open.openDirectory("a")) {
        assertEquals(3, below.readdir(".").size());
        assertArrayEquals(bytes("file"), below.readAllBytes("link"));
      }
    }
    assertEquals(
        Set.of("moved", "new", "new/a", "new/a/b", "new/a/b/c", "new/a/copy", "new/a/link"),
        snapshot(dir).keySet());
    assertEquals(List.of(), openDescriptors(dir));
    assertThrows(NotDirectoryException.class, () -> FILES.openDirectory(dir + "/moved"));
  }

  @Test
  void useAfterCloseNeverReachesTheNextOwnerOfTheNumber() throws IOException {
    String victim = touch(dir, "second/victim");
    NativeDirectory first = FILES.openDirectory(dir.toString());
    NativeChannel channel = FILES.newByteChannel(victim, WRITE);
    first.close();
    channel.close();
    try (NativeDirectory second = FILES.openDirectory(dir + "/second")) {
      first.close();
      assertFalse(first.isOpen() || channel.isOpen());
      assertThrowsExactly(ClosedChannelException.class, () -> first.remove("victim"));
      assertThrowsExactly(
          ClosedChannelException.class, () -> second.renameInto("victim", first, "x"));
      assertThrowsExactly(ClosedChannelException.class, () -> channel.truncate(0));
      assertEquals(6, second.stat("victim").size());
    }
  }

  @Test
  void aCloseDuringACallWaitsWithTheNumberAndThrows() throws Throwable {
    touch(dir, "sub/file");
    NativeDirectory open = FILES.openDirectory(dir.toString());
    Faults.interleave(
        Call.OPEN,
        0,
        () -> assertThrows(AsynchronousCloseException.class, () -> open.openDirectory("sub")),
        () -> {
          open.close();
          assertEquals(1, openDescriptors(dir).size());
        });
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  void aForgottenHandleIsClosed() throws Exception {
    FILES.openDirectory(dir.toString());
    for (int round = 0; round < 200 && !openDescriptors(dir).isEmpty(); round++) {
      System.gc();
      Thread.sleep(10);
    }
    assertEquals(List.of(), openDescriptors(dir));
  }

  /** ext4 gives a new directory the inode number of one that was just deleted. */
  @ParameterizedTest
  @ValueSource(ints = {0700, 0300})
  @Tag("unix")
  void aDirectoryThatWasMadeAgainIsAnotherOne(int mode) throws Throwable {
    Path out = dir.resolve("out");
    unprivileged(
        dir,
        () -> {
          setMode(Files.createDirectory(out), mode);
          // The change time of the next one could else fall in the same tick of the clock.
          Thread.sleep(20);
          try (NativeDirectory old = FILES.openDirectory(out.toString())) {
            assertFalse(old.exists("file"));
            Files.delete(out);
            touch(dir, "out/file");
            setMode(out, mode);
            assertThrows(FileSystemException.class, () -> old.readAllBytes("file"));
            assertThrows(FileSystemException.class, () -> old.unlink("file"));
            assertThrows(FileSystemException.class, () -> old.write("new", bytes("new")));
          }
          setMode(out, 0700);
          assertEquals(Set.of("file"), snapshot(out).keySet());
        });
  }
}
