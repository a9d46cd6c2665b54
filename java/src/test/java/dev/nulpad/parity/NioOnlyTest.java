package dev.nulpad.parity;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Backend;
import dev.nulpad.Encoding;
import dev.nulpad.Errno;
import dev.nulpad.NativeDirectory;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import dev.nulpad.Nulpad;
import dev.nulpad.ScanOptions;
import dev.nulpad.TreeVisitor;
import dev.nulpad.support.RawMemory;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** What the java.nio back end cannot do fails clearly, and changes nothing. */
class NioOnlyTest {
  @TempDir Path dir;

  @BeforeEach
  void onlyThroughJavaNio() {
    assumeTrue(Nulpad.backend() == Backend.NIO, "runs on the java.nio back end");
  }

  @Test
  void whatItCannotDoIsRefused() throws IOException {
    String a = touch(dir, "a");
    String b = touch(dir, "b");
    FileTime before = Files.getLastModifiedTime(Path.of(a));
    for (Executable call :
        List.<Executable>of(
            () -> FILES.mkfifo(dir + "/pipe", 0600),
            () -> FILES.renameExchange(a, b),
            () -> FILES.setxattr(a, "trusted.a", new byte[1]))) {
      assertContains(assertErrno(Errno.ENOTSUP, call).getMessage(), "java.nio cannot");
    }
    NativeStrings list = NativeStrings.of(Encoding.UTF_8, List.of(a));
    NativeString single = NativeString.of(a);
    assertArrayEquals(bytes(a), RawMemory.contents(RawMemory.pointer(list.argv(), 0)));
    assertArrayEquals(bytes(a), RawMemory.contents(single.address()));
    assertEquals(single, list.get(0));
    assertEquals(Set.of("a", "b"), rawNames(dir));
    assertEquals(
        List.of("a", before),
        List.of(Files.readString(Path.of(a)), Files.getLastModifiedTime(Path.of(a))));
    assertFalse(Nulpad.isAvailable());
    assertContains(Nulpad.describe(), "back end: java.nio\nbecause: ");
  }

  @Test
  void anOpenDirectoryThatWasSwappedReachesNoOtherFile() throws IOException {
    assumeFalse(Support.IS_WINDOWS, "there a path is all that identifies a directory");
    touch(dir, "old/file");
    try (NativeDirectory open = FILES.openDirectory(dir + "/old")) {
      open.mkdirs("a/b", 0777);
      assertArrayEquals(bytes("file"), open.readAllBytes("a/../file"));
      Files.move(dir.resolve("old"), dir.resolve("new"));
      touch(dir, "old/file");
      assertErrno(Errno.ESTALE, () -> open.remove("file"));
    }
    assertEquals(Set.of("file"), rawNames(dir.resolve("old")));
  }

  @Test
  void aPendingInterruptClosesNothing() throws IOException {
    String file = touch(dir, "file");
    Thread.currentThread().interrupt();
    try (InputStream in = FILES.newInputStream(file)) {
      FILES.writeAtomically(dir + "/other", in.readAllBytes());
      assertArrayEquals(bytes("file"), FILES.readAllBytes(dir + "/other"));
    } finally {
      assertTrue(Thread.interrupted());
    }
  }

  @Test
  void aTreeWithAPipeIsRefusedBeforeAnythingIsMade() throws IOException {
    touch(dir, "source/a");
    Support.mkfifo(dir + "/source/pipe");
    assertEquals(
        dir + "/source/pipe",
        assertErrno(Errno.ENOTSUP, () -> FILES.copyTree(dir + "/source", dir + "/copy")).getFile());
    assertEquals(Set.of("source"), rawNames(dir));
  }

  @Test
  @Tag("unix")
  void aClosedAncestorIsNotMistakenForADirectoryWithItsInodeNumber() throws IOException {
    Path tree = dir.resolve("tree");
    Support.deepTree(tree.resolve("top"), 30);
    touch(tree, "top/victim");
    Files.setLastModifiedTime(tree.resolve("top"), FileTime.fromMillis(0));
    List<String> seen = new ArrayList<>();
    FILES.walk(
        tree.toString(),
        ScanOptions.defaults().withSorted(true),
        (path, type, stat) -> {
          if (path.endsWith("/a0")) {
            Files.move(tree.resolve("top/d"), dir.resolve("aside"));
            Files.delete(tree.resolve("top/victim"));
            Files.delete(tree.resolve("top"));
            touch(dir, "outside/victim");
            Files.move(dir.resolve("aside"), dir.resolve("outside/d"));
          }
          seen.add(path);
          return TreeVisitor.Action.CONTINUE;
        });
    assertEquals("top/d/z29", seen.get(seen.size() - 1));
  }
}
