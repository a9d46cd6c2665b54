package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.link;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.wideTree;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.files.ContentsTest;
import dev.nulpad.support.Child;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Support;
import dev.nulpad.support.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** A move to another file system loses nothing, and lets nobody in. */
@Tag("unix")
@Tag("any-jvm")
class FarMoveTest {
  @TempDir Path dir;

  /** Runs {@code change} once, when the copy has its name and the source is being removed. */
  private static NativeFiles disturbed(Path target, Executable change) {
    boolean[] hasRun = {false};
    return FILES.withProgress(
        done -> {
          if (!hasRun[0] && Files.exists(target)) {
            hasRun[0] = true;
            assertEquals("done", CopyTreeTest.outcome(change));
          }
        });
  }

  private static List<Path> regularFiles(Path root) throws IOException {
    try (Stream<Path> all = Files.walk(root)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }

  @Test
  void onlyWhatWasCopiedIsRemoved() throws Throwable {
    Path source = dir.resolve("source");
    wideTree(source, 4, 50);
    Map<String, String> before = snapshot(source);
    List<Path> changed = new ArrayList<>();
    Mounts.with(
        dir,
        "tmpfs size=8m",
        other -> {
          Executable change =
              () -> {
                List<Path> left = regularFiles(source);
                Path last = left.get(left.size() - 1);
                changed.add(Files.writeString(last, "more", StandardOpenOption.APPEND));
                changed.add(Path.of(touch(last.getParent(), "late")));
                changed.add(Path.of(touch(source, "new/late")));
              };
          NativeFiles files = disturbed(other.resolve("moved"), change);
          String message =
              assertErrno(Errno.ESTALE, () -> files.move(source.toString(), other + "/moved"))
                  .getMessage();
          assertTrue(message.contains("source changed"), message);
          assertEquals(before, snapshot(other.resolve("moved")));
        });
    assertEquals(changed.stream().sorted().toList(), regularFiles(source));
    assertEquals(List.of(), openDescriptors(dir));
  }

  /** The copies are the caller's, who may then not read them. */
  @Test
  void filesThatOnlyOthersMayReadAreMoved() throws Throwable {
    Mounts.with(
        dir,
        "tmpfs size=8m,mode=777",
        other -> {
          Path source = dir.resolve("open/source");
          Path twin = Path.of(touch(source, "twin"));
          Files.createLink(source.resolve("second"), twin);
          setMode(twin, 0044);
          setMode(source, 0777);
          setMode(source.getParent(), 0777);
          setMode(Path.of(touch(source, "fresh")), 0044);
          Map<String, String> before = snapshot(source);
          unprivileged(other, () -> FILES.move(source.toString(), other + "/moved"));
          assertEquals(before, snapshot(other.resolve("moved")));
          assertFalse(Files.exists(source));
        });
  }

  @Test
  void theRemovalEntersNoLinkAndNoMount() throws Throwable {
    Path source = dir.resolve("source");
    wideTree(source, 2, 50);
    touch(source, "z/file");
    touch(dir, "keep/precious");
    Mounts.with(
        dir,
        "tmpfs size=8m",
        other -> {
          Executable swap =
              () ->
                  link(source.resolve("z"), Files.move(source.resolve("z"), dir.resolve("aside")));
          NativeFiles files = disturbed(other.resolve("moved"), swap);
          assertErrno(Errno.ESTALE, () -> files.move(source.toString(), other + "/moved"));
          assertEquals(Set.of("file"), rawNames(dir.resolve("aside")));

          mount(dir.resolve("keep"), source.resolve("bound"), 4096);
          assertErrno(Errno.EBUSY, () -> FILES.move(source.toString(), other + "/second"));
        });
    assertEquals(Set.of("precious"), rawNames(dir.resolve("keep")));
  }

  @Test
  void aFileWithSeveralNamesStaysOneFileAsWithMv() throws Throwable {
    Path first = Files.write(Path.of(touch(dir, "ours/a/0")), ContentsTest.randomBytes(2 << 20));
    for (String name : List.of("a/1", "a/2", "3", "4", "5")) {
      Files.createLink(dir.resolve("ours/" + name), first);
    }
    setMode(first.getParent(), 0555);
    Child.run(dir, "cp", "-a", "ours", "theirs").succeeded();
    Files.createLink(dir.resolve("outside"), first);
    Mounts.with(
        dir,
        "tmpfs size=8m",
        other -> {
          FILES.move(dir + "/ours", other + "/ours");
          Child.run(dir, "mv", "theirs", other).succeeded();
          assertEquals(snapshot(other.resolve("theirs")), snapshot(other.resolve("ours")));
          assertEquals(Set.of("ours", "theirs"), rawNames(other));
        });
    assertEquals(Set.of("backing", "mount", "outside"), rawNames(dir));
  }

  @Test
  void itMayReplaceALinkOnTheWayToItsSource() throws Throwable {
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other -> {
          touch(other, "o/pkg/pkg/file");
          Map<String, String> before = snapshot(other.resolve("o/pkg"));
          link(dir.resolve("out"), other.resolve("o"));
          FILES.move(dir + "/out/pkg", dir + "/out", REPLACE_EXISTING);
          assertEquals(before, snapshot(dir.resolve("out")));
          assertEquals(Set.of(), rawNames(other.resolve("o")));
        });
  }

  private static String acls(Path root, String... paths) throws Exception {
    return Mounts.tool(root, "getfacl", "--numeric", List.of(paths));
  }

  @Test
  void eachEntryKeepsItsOwnAclAndInheritsNoOther() throws Throwable {
    Path source = dir.resolve("source");
    setMode(Path.of(touch(source, "priv/key")), 0640);
    setMode(source.resolve("priv"), 0750);
    CopyTest.sparse(source.resolve("zeros"), 1 << 20, 900_000);
    Mounts.tool(source, "setfacl", "-m", "u:1234:rw,g::-,m::rw,o::-", "zeros");
    Mounts.tool(source, "setfacl", "-d", "-m", "u:4321:rx", ".");
    String[] paths = {".", "priv", "priv/key", "zeros"};
    String before = acls(source, paths);
    Mounts.with(
        dir,
        "tmpfs size=4m",
        other -> {
          FILES.move(source.toString(), other + "/moved");
          assertEquals(before, acls(other.resolve("moved"), paths));
          assertTrue(CopyTest.stored(other.resolve("moved/zeros")) < 300);
        });
  }

  @Test
  void whereTheAclCannotGoTheModeIsNarrowed() throws Throwable {
    String file = touch(dir, "file");
    Mounts.tool(dir, "setfacl", "-m", "u:1234:rw,g::-,m::rw,o::-", file);
    Mounts.with(
        dir,
        "fuse no-extras",
        other -> {
          FILES.move(file, other + "/moved");
          assertEquals(0600, mode(other.resolve("moved")));
        });
  }

  @Test
  void andWhereTheGroupCannot() throws Throwable {
    Path file = Path.of(touch(dir, "file"));
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other -> {
          Files.setAttribute(file, "unix:uid", 65534);
          Files.setAttribute(file, "unix:gid", 1234);
          setMode(file, 0664);
          unprivileged(dir, () -> FILES.move(file.toString(), other + "/moved"));
          assertEquals(0644, mode(other.resolve("moved")));
        });
  }

  @Test
  void aTreeDeeperThanAnyPathIsMovedWhole() throws Throwable {
    Support.deepTree(Files.createDirectory(dir.resolve("source")), 2100);
    Mounts.with(
        dir,
        "tmpfs size=20m",
        other -> {
          int entries = FILES.scan(dir + "/source").size();
          FILES.move(dir + "/source", other + "/moved");
          assertEquals(entries, FILES.scan(other + "/moved").size());
          assertTrue(Files.notExists(dir.resolve("source")));
        });
  }

  @Test
  void aFileWithTwoNamesThatIsReplacedByALookalikeStays() throws Throwable {
    wideTree(dir.resolve("source/a"), 2, 100);
    Path last = Path.of(touch(dir, "source/z"));
    Files.createLink(dir.resolve("second"), last);
    Path lookalike = Files.writeString(dir.resolve("new"), "N");
    Files.setLastModifiedTime(lookalike, Files.getLastModifiedTime(last));
    Mounts.with(
        dir,
        "tmpfs size=4m",
        other -> {
          NativeFiles replacing =
              FILES.withProgress(
                  done -> {
                    if (Files.exists(other.resolve("moved"))) {
                      lookalike.toFile().renameTo(last.toFile());
                    }
                  });
          Support.assertErrno(
              Errno.ESTALE, () -> replacing.move(dir + "/source", other + "/moved"));
          assertEquals("N", Files.readString(last));
        });
  }

  @Test
  void aRemovalThatEndsEarlyLocksItsDirectoriesAgain() throws Throwable {
    Mounts.with(
        dir,
        "tmpfs size=4m",
        other ->
            unprivileged(
                dir,
                () -> {
                  wideTree(dir.resolve("source"), 1, 200);
                  Path locked =
                      dir.resolve("source/" + FILES.readdir(dir + "/source").get(0).name());
                  setMode(locked, 0555);
                  NativeFiles stopping =
                      FILES.withProgress(
                          done -> Objects.checkIndex(Files.isWritable(locked) ? 1 : 0, 1));
                  assertThrows(
                      IndexOutOfBoundsException.class,
                      () -> stopping.move(dir + "/source", other + "/moved"));
                  assertEquals(0555, mode(locked));
                }));
  }

  @Test
  void theDestinationsDirectoryNeedNotBeReadable() throws Throwable {
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other -> {
          setMode(Files.createDirectory(other.resolve("drop")), 0733);
          unprivileged(dir, () -> FILES.move(touch(dir, "letter"), other + "/drop/letter"));
          assertEquals("letter", Files.readString(other.resolve("drop/letter")));
          assertTrue(Files.notExists(dir.resolve("letter")));
        });
  }

  @Test
  void readOnlyEntriesKeepTheirXattrs() throws Throwable {
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other ->
            unprivileged(
                dir,
                () -> {
                  touch(dir, "source/sub/file");
                  List<String> entries = List.of("sub/file", "sub", ".");
                  for (String entry : entries) {
                    Path path = dir.resolve("source/" + entry);
                    Files.setAttribute(path, "user:note", new byte[] {7});
                    setMode(path, Files.isDirectory(path) ? 0555 : 0444);
                  }
                  FILES.copyFile(dir + "/source/sub", dir + "/single", COPY_ATTRIBUTES);
                  assertArrayEquals(new byte[] {7}, FILES.getxattr(dir + "/single", "user.note"));
                  Map<String, String> before = Trees.describe(dir.resolve("source"));
                  FILES.move(dir + "/source", other + "/moved");
                  assertEquals(before, Trees.describe(other.resolve("moved")));
                  assertFalse(Files.exists(dir.resolve("source")));
                }));
  }
}
