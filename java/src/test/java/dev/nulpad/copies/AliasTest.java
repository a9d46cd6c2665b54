package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.link;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.sized;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import dev.nulpad.support.Support;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** A call whose paths lead to each other is judged by where they lead, however they are spelled. */
@Tag("filesystem")
@Tag("any-jvm")
class AliasTest {
  private static final int BIND = 4096;

  @TempDir Path dir;

  private void assertRefused(String why, Executable call) throws IOException {
    Map<String, String> before = snapshot(dir);
    String message = assertErrno(Errno.EINVAL, call).getMessage();
    assertTrue(message.contains(why), message);
    assertEquals(before, snapshot(dir));
  }

  private void assertSourceRefused(String root, String source) throws IOException {
    for (Layout.Builder layout :
        List.of(Layout.builder().copy("a", source), Layout.builder().hardLink("a", source))) {
      assertRefused("source inside the root", () -> FILES.syncTree(root, layout.build()));
    }
  }

  @Test
  void aSyncRefusesASourceInItsRoot() throws IOException {
    touch(dir, "out/gen");
    touch(dir, "out/sub/gen");
    touch(dir, "src");
    for (String root : List.of("/out", "/./out/", "/out/sub/../../out", "/missing/../out")) {
      for (String source : List.of("/./out/gen", "//out/sub/gen", "/out/sub/../gen", "/out/none")) {
        assertSourceRefused(dir + root, dir + source);
      }
    }
    FILES.syncTree(dir + "/out", Layout.builder().copy("a", dir + "/out/../src").build());
    assertEquals("src", Files.readString(dir.resolve("out/a")));
  }

  @Test
  @Tag("unix")
  void orOneThatIsReachedThroughIt() throws IOException {
    touch(dir, "out/sub/gen");
    touch(dir, "src");
    link(dir.resolve("in"), Path.of("out/sub"));
    link(dir.resolve("out/back"), Path.of(".."));
    for (String source : List.of("/in/gen", "/out/back/src", "/in/../../src")) {
      assertSourceRefused(dir + "/out", dir + source);
    }
    link(dir.resolve("second"), Path.of("in/gen"));
    link(dir.resolve("first"), dir.resolve("second"));
    Layout copied = Layout.builder().copy("a", dir + "/first").build();
    assertRefused("source inside the root", () -> FILES.syncTree(dir + "/out", copied));

    Files.createLink(dir.resolve("hard"), dir.resolve("out/sub/gen"));
    Layout.Builder harmless = Layout.builder().copy("a", dir + "/hard");
    FILES.syncTree(dir + "/out", harmless.hardLink("b", dir + "/first").build());
    assertEquals("gen", Files.readString(dir.resolve("out/a")));
  }

  @Test
  @Tag("unix")
  void alsoBetweenRelativeAndAbsolutePaths() throws IOException {
    touch(dir, "out/gen");
    String relative = Path.of("").toRealPath().relativize(dir.toRealPath()).toString();
    assertSourceRefused(dir + "/out", relative + "/out/gen");
    assertSourceRefused(relative + "/out", dir + "/out/gen");
  }

  @Test
  void orThroughABindMount() throws Throwable {
    touch(dir, "out/sub dir/gen");
    touch(dir, "file");
    withOwnMounts(
        () -> {
          mount(dir.resolve("out"), dir.resolve("whole"), BIND);
          mount(dir.resolve("out/sub dir"), dir.resolve("part"), BIND);
          assertEquals(0, Probe.mount(dir + "/out/sub dir/gen", dir + "/file", BIND));
          assertSourceRefused(dir + "/out", dir + "/whole/sub dir/gen");
          assertSourceRefused(dir + "/out", dir + "/part/gen");
          assertSourceRefused(dir + "/whole", dir + "/part/gen");
          assertSourceRefused(dir + "/part", dir + "/out/sub dir/gen");
          Layout file = Layout.builder().copy("a", dir + "/file").build();
          assertRefused("source inside the root", () -> FILES.syncTree(dir + "/out", file));
        });
  }

  @Test
  @Tag("unix")
  void aLinkNeverReplacesTheFileThatItLeadsTo() throws Throwable {
    String source = touch(dir, "app/src/Main.java");
    touch(dir, "sandbox/a-new-file");
    Path link = Files.createDirectories(dir.resolve("sandbox/src")).resolve("Main.java");
    link(dir.resolve("between"), Path.of("app/src/Main.java"));
    link(dir.resolve("alias"), Path.of("app"));
    for (String target :
        List.of(source, "../../app/src/Main.java", "../../between", dir + "/alias/src/Main.java")) {
      Files.deleteIfExists(link);
      link(link, Path.of(target));
      String from = link.toString();
      for (Executable call :
          List.<Executable>of(
              () -> FILES.copyTree(dir + "/sandbox", dir + "/app", REPLACE_EXISTING),
              () -> FILES.copyTree(from, source, REPLACE_EXISTING, NOFOLLOW_LINKS),
              () -> FILES.copyFile(from, source, REPLACE_EXISTING, NOFOLLOW_LINKS),
              () -> FILES.move(from, dir + "/alias/src/Main.java", REPLACE_EXISTING),
              () -> FILES.move(from, source, ATOMIC_MOVE),
              () -> FILES.syncTree(dir + "/app", layoutOf("src/Main.java", target)),
              () -> FILES.syncTree(dir + "/app", layoutOf("src/Main.java", from)))) {
        assertRefused("a link that leads to it", call);
      }
      assertNotEquals(0, Child.run(dir, "cp", "-aT", "sandbox/src", "app/src").status());
      assertNotEquals(0, Child.run(dir, "mv", from, source).status());
      assertEquals("Main.java", Files.readString(Path.of(source)));
    }
  }

  @Test
  @Tag("unix")
  void norDoesADirectoryThatHoldsSuchALink() throws Throwable {
    Path file = Path.of(touch(dir, "app/f"));
    link(Files.createDirectories(dir.resolve("box/f")).resolve("inner"), file);
    for (Executable call :
        List.<Executable>of(
            () -> FILES.move(dir + "/box", file.toString(), REPLACE_EXISTING),
            () -> FILES.copyTree(dir + "/box", file.toString(), REPLACE_EXISTING),
            () -> FILES.copyTree(dir + "/box", dir + "/app", REPLACE_EXISTING))) {
      assertRefused("a link that leads to it", call);
    }
    assertNotEquals(0, Child.run(dir, "mv", "-T", "box", file).status());
  }

  @Test
  @Tag("unix")
  void norDoesASyncsLinkReplaceADirectoryOnItsWay() throws IOException {
    touch(dir, "app/lib/v1/a");
    for (String target : List.of(dir + "/app/lib/v1", "lib/v1/a")) {
      assertRefused(
          "a link that leads to it", () -> FILES.syncTree(dir + "/app", layoutOf("lib", target)));
    }
  }

  @Test
  @Tag("unix")
  void aFileAndALinkToItMayChangeRolesInASync() throws IOException {
    String source = touch(dir, "libz");
    for (List<String> names : List.of(List.of("z.so.1", "z.so"), List.of("z.so", "z.so.1"))) {
      Layout.Builder layout = Layout.builder().copy(names.get(0), source);
      FILES.syncTree(dir + "/out", layout.symlink(names.get(1), names.get(0)).build());
      assertEquals(
          Path.of(names.get(0)), Files.readSymbolicLink(dir.resolve("out/" + names.get(1))));
    }
    Layout loop = Layout.builder().symlink("z.so.1", "z.so").symlink("z.so", "z.so.1").build();
    assertRefused("a link that leads to it", () -> FILES.syncTree(dir + "/out", loop));
  }

  @Test
  void aLinkThatIsCopiedOntoItselfStaysALink() throws IOException {
    Path self = link(dir.resolve("link"), Path.of(touch(dir, "file")));
    FILES.copyFile(self.toString(), dir + "/./link", REPLACE_EXISTING);
    assertEquals(dir.resolve("file"), Files.readSymbolicLink(self));
  }

  private static Layout layoutOf(String path, String target) {
    return Layout.builder().symlink(path, target).build();
  }

  @Test
  @Tag("unix")
  void norInADirectoryThatTheCopyWouldUnlock() throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path file = Path.of(touch(dir, "app/locked/file"));
          link(Files.createDirectories(dir.resolve("box/locked")).resolve("file"), file);
          setMode(file.getParent(), 0);
          assertErrno(
              Errno.EINVAL, () -> FILES.copyTree(dir + "/box", dir + "/app", REPLACE_EXISTING));
          setMode(file.getParent(), 0755);
          assertEquals("file", Files.readString(file));
        });
  }

  @Test
  @Tag("unix")
  void norInALargeLayout() throws IOException {
    Layout.Builder layout = Layout.builder();
    for (int i = 0; i < 1500; i++) {
      String file = i < 1490 ? dir + "/app/f" + i : touch(dir, "app/f" + i);
      layout.symlink("f" + i, file);
    }
    assertRefused("a link that leads to it", () -> FILES.syncTree(dir + "/app", layout.build()));
  }

  @Test
  @Tag("unix")
  void butItMayReplaceWhatItDoesNotNeed() throws IOException {
    Path file = Path.of(touch(dir, "project/src/file"));
    Files.createLink(dir.resolve("hard"), file);
    link(dir.resolve("link"), file);
    FILES.move(dir + "/link", dir + "/hard", REPLACE_EXISTING);
    assertEquals(file, Files.readSymbolicLink(dir.resolve("hard")));

    FILES.syncTree(dir + "/box", layoutOf("src", dir + "/project/src"));
    FILES.syncTree(dir + "/box", layoutOf("src/file", file.toString()));
    assertEquals(file, Files.readSymbolicLink(dir.resolve("box/src/file")));
    assertEquals("file", Files.readString(file));
  }

  @Test
  @Tag("unix")
  void aTreeIsNotCopiedOntoItselfWhateverItIs() throws IOException {
    touch(dir, "sub/file");
    link(dir.resolve("link"), Path.of("sub"));
    for (String[] pair :
        new String[][] {
          {"sub/file", "sub/file"},
          {"link/file", "sub/./file"},
          {"link", "link"},
          {"link/.", "link/"}
        }) {
      assertRefused(
          "itself",
          () -> FILES.copyTree(dir + "/" + pair[0], dir + "/" + pair[1], REPLACE_EXISTING));
    }
  }

  @Test
  void aMergeThatWouldComeRoundToItsSourceMakesNothing() throws IOException {
    touch(dir, "a/b/a-first");
    Files.writeString(Path.of(touch(dir, "a/b/b/a-first")), "inner");
    assertRefused("itself", () -> FILES.copyTree(dir + "/a/b", dir + "/a", REPLACE_EXISTING));
    FILES.copyTree(
        dir + "/a/b", dir + "/a", Glob.ant(List.of("*-first"), List.of()), REPLACE_EXISTING);
    assertEquals("a-first", Files.readString(dir.resolve("a/a-first")));
    touch(dir, "c/d/d");
    assertRefused("itself", () -> FILES.copyTree(dir + "/c/d", dir + "/c", REPLACE_EXISTING));
  }

  @Test
  @Tag("unix")
  void aCopyMayReplaceALinkOnItsOwnWay() throws IOException {
    touch(dir, "real/pkg/pkg/file");
    link(dir.resolve("out"), Path.of("real"));
    Map<String, String> before = snapshot(dir.resolve("real/pkg"));
    FILES.copyTree(dir + "/out/pkg", dir + "/out", REPLACE_EXISTING);
    assertEquals(before, snapshot(dir.resolve("out")));
    assertEquals(before, snapshot(dir.resolve("real/pkg")));
  }

  @Test
  void andSoMayAWriteThatLeavesNoTemporaryName() throws IOException {
    String source = touch(Files.createDirectory(dir.resolve("in")), "source");
    Path home = Files.createDirectory(dir.resolve("home"));
    for (boolean isCopy : List.of(false, true)) {
      Path self = link(home.resolve("self"), Path.of("."));
      if (isCopy) {
        FILES.copyFile(source, self + "/self", REPLACE_EXISTING);
      } else {
        FILES.writeAtomically(self + "/self", Support.bytes("source"));
      }
      assertEquals("source", Files.readString(self));
      assertEquals(List.of("self"), List.copyOf(Support.rawNames(home)));
      Files.delete(self);
    }
  }

  @Test
  void aFileThatIsBeingWrittenIsStillItself() throws Throwable {
    String log = touch(dir, "log");
    AtomicBoolean isDone = new AtomicBoolean();
    AtomicLong size = new AtomicLong(3);
    FutureTask<Void> appender =
        start(
            () -> {
              try (OutputStream out = new FileOutputStream(log, true)) {
                for (; !isDone.get(); size.incrementAndGet()) {
                  out.write('x');
                }
              }
            });
    try {
      for (int round = 0; round < sized(1000); round++) {
        FILES.copyFile(log, dir + "/./log", REPLACE_EXISTING);
        FILES.move(log, dir + "/./log");
        FILES.copy(log, dir + "/./log");
      }
    } finally {
      isDone.set(true);
      finish(appender);
    }
    assertEquals(size.get(), Files.size(Path.of(log)));
  }
}
