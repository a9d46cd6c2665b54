package dev.nulpad.copies;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.wideTree;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Errno;
import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.SyncResult;
import dev.nulpad.files.ContentsTest;
import dev.nulpad.support.Child;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Probe;
import dev.nulpad.support.Support;
import dev.nulpad.support.Trees;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** What a new entry inherits, and that an old one stays until the new one is whole. */
@Tag("unix")
@Tag("any-jvm")
class ReplacingTest {
  @TempDir Path dir;

  private static void assumeRoot() {
    assumeTrue(Probe.uid() == 0, "another user's files need root");
  }

  @Test
  void aCallThatFailsKeepsTheOldFile() throws Throwable {
    unprivileged(
        dir,
        () -> {
          String old = touch(dir, "out/old");
          setMode(Path.of(touch(dir, "unreadable")), 0);
          setMode(Files.createDirectory(dir.resolve("locked")), 0);
          setMode(Files.createDirectory(dir.resolve("read-only")), 0555);
          for (Executable call :
              List.<Executable>of(
                  () -> FILES.copyFile(dir + "/locked", old, REPLACE_EXISTING, COPY_ATTRIBUTES),
                  () -> FILES.copyTree(dir + "/locked", old, REPLACE_EXISTING),
                  () -> FILES.move(dir + "/read-only", old, REPLACE_EXISTING),
                  () -> sync(Layout.builder().copy("old", dir + "/unreadable")),
                  () -> sync(Layout.builder().copy("old", dir + "/read-only")),
                  () -> sync(Layout.builder().hardLink("old", dir + "/read-only")),
                  () -> sync(Layout.builder().hardLink("old", dir + "/absent")))) {
            String named = assertThrows(FileSystemException.class, call).getFile();
            assertEquals(dir, Path.of(named).getParent(), "the source is named");
            assertEquals(Set.of("old"), rawNames(dir.resolve("out")));
            assertEquals("old", Files.readString(Path.of(old)));
          }
          setMode(dir.resolve("locked"), 0700);
        });
  }

  private SyncResult sync(Layout.Builder layout) throws IOException {
    return FILES.syncTree(dir + "/out", layout.build());
  }

  @Test
  void aTreeThatDoesNotFitKeepsTheFileThatItWasToReplace() throws Throwable {
    Files.write(Path.of(touch(dir, "source/large")), ContentsTest.randomBytes(2 << 20));
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other -> {
          String old = touch(other, "old");
          assertEquals(
              old + "/large",
              Support.assertErrno(
                      Errno.ENOSPC, () -> FILES.copyTree(dir + "/source", old, REPLACE_EXISTING))
                  .getOtherFile());
          assertEquals(List.of("old"), List.copyOf(Support.rawNames(other)));
          assertEquals("old", Files.readString(Path.of(old)));
        });
  }

  @Test
  void aRefusedMoveInAStickyDirectoryLeavesNothing() throws Throwable {
    assumeRoot();
    setMode(Path.of(touch(dir, "sticky/theirs")), 0666);
    setMode(dir.resolve("sticky"), 01777);
    Map<String, String> before = snapshot(dir);
    unprivileged(
        dir,
        () -> {
          for (String to : List.of(dir + "/sticky/new", dir + "/new")) {
            String from = dir + "/sticky/theirs";
            Support.assertErrno(Errno.EPERM, () -> FILES.move(from, to));
            Support.assertErrno(Errno.EPERM, () -> FILES.renameNoReplace(from, to));
          }
        });
    assertEquals(before, snapshot(dir));
  }

  @Test
  void aMergeThatEndsEarlyLocksItsDirectoriesAgain() throws Throwable {
    unprivileged(
        dir,
        () -> {
          wideTree(dir.resolve("source/a/b"), 4, 50);
          setMode(Path.of(touch(dir, "source/a/b/z/unreadable")), 0);
          List<Path> locked =
              List.of(dir.resolve("out/a/b"), dir.resolve("out/a"), dir.resolve("out"));
          Files.createDirectories(locked.get(0));
          for (Path directory : locked) {
            setMode(directory, 0555);
          }
          NativeFiles stopping =
              FILES.withProgress(
                  done -> {
                    if (Files.isWritable(locked.get(0))) {
                      throw new IllegalStateException();
                    }
                  });
          for (NativeFiles files : List.of(stopping.withThreads(1), FILES)) {
            Class<? extends Exception> expected =
                files == FILES ? AccessDeniedException.class : IllegalStateException.class;
            assertThrows(
                expected, () -> files.copyTree(dir + "/source", dir + "/out", REPLACE_EXISTING));
            for (Path directory : locked) {
              assertEquals(0555, mode(directory), directory.toString());
            }
            assertEquals(
                List.of(),
                snapshot(dir.resolve("out")).keySet().stream()
                    .filter(path -> path.contains(".nulpad"))
                    .toList());
          }
          FILES.deleteTreesBelow(dir.toString());
        });
  }

  @Test
  void entriesInheritFromTheirOwnDirectoryAsWithCp() throws Throwable {
    assumeRoot();
    String file = touch(dir, "source/shared/new/file");
    for (String root : List.of("copy", "out", "theirs")) {
      Path shared = Files.createDirectories(dir.resolve(root + "/shared"));
      Files.setAttribute(shared, "unix:gid", 1234);
      setMode(shared, 02775);
      Mounts.tool(shared, "setfacl", "-d", "-m", "u:99:rx", ".");
    }
    Child.run(dir, "cp", "-rT", "source", "theirs").succeeded();
    FILES.copyTree(dir + "/source", dir + "/copy", REPLACE_EXISTING);
    sync(Layout.builder().copy("shared/new/file", file));
    List<String> show = List.of("getfacl", "--numeric", "shared/new", "shared/new/file");
    String expected = Mounts.tool(dir.resolve("theirs"), show);
    assertEquals(expected, Mounts.tool(dir.resolve("copy"), show));
    assertEquals(1234, Files.getAttribute(dir.resolve("out/shared/new/file"), "unix:gid"));
    assertEquals(02000, mode(dir.resolve("out/shared/new")) & 02000);
  }

  @Test
  void onlyTheDirectoryThatChangesMustBeWritable() throws Throwable {
    assumeRoot();
    String file = touch(dir, "source/open/file");
    for (String root : List.of("copy", "out")) {
      setMode(Files.createDirectories(dir.resolve(root + "/open")), 0777);
    }
    unprivileged(
        dir,
        () -> {
          FILES.copyTree(dir + "/source", dir + "/copy", REPLACE_EXISTING);
          FILES.copyTree(dir + "/source", dir + "/copy", REPLACE_EXISTING, COPY_ATTRIBUTES);
          sync(Layout.builder().copy("open/file", file));
        });
    for (String root : List.of("copy", "out")) {
      assertEquals("file", Files.readString(dir.resolve(root + "/open/file")));
    }
  }

  @Test
  void aMergeGivesAnExistingDirectoryItsSourcesAttributes() throws Throwable {
    assumeRoot();
    Path sub = Path.of(touch(dir, "source/sub/file")).getParent();
    Files.setAttribute(sub, "user:note", bytes("kept"));
    Files.setAttribute(sub, "unix:uid", 1234);
    setMode(sub, 0750);
    Files.createDirectories(dir.resolve("copy/sub"));
    FILES.copyTree(dir + "/source", dir + "/copy", REPLACE_EXISTING, COPY_ATTRIBUTES);
    assertEquals(Trees.describe(dir.resolve("source")), Trees.describe(dir.resolve("copy")));
  }

  @Test
  void anEmptyFileHasTheModeOfANewOne() throws Exception {
    Layout.Builder layout = Layout.builder().emptyFile("empty");
    for (boolean hasDefaultAcl : List.of(false, true)) {
      Files.createDirectories(dir.resolve("out"));
      if (hasDefaultAcl) {
        Mounts.tool(dir, "setfacl", "-d", "-m", "u:99:rw,o::-", "out");
      }
      Path empty = dir.resolve("out/empty");
      int fresh = mode(Files.createFile(empty));
      assertEquals(1, sync(layout).kept());
      for (int mode : new int[] {0677, 0666, 0400}) {
        setMode(empty, mode);
        assertEquals(1, sync(layout).made());
        assertEquals(fresh, mode(empty));
      }
      Files.delete(empty);
    }
  }

  @Test
  void theLongestPathsNeedNoRoomForATemporaryName() throws Throwable {
    String source = touch(dir, "source");
    Mounts.with(
        dir,
        "tmpfs size=1m",
        other -> {
          String parent = other.toString();
          while (parent.length() < 4091) {
            parent += "/" + "d".repeat(Math.min(200, 4090 - parent.length()));
          }
          Path file = Files.createDirectories(Path.of(parent)).resolve("f");
          String path = file.toString();
          String root = parent;
          assertEquals(4093, path.length());
          for (Executable call :
              List.<Executable>of(
                  () -> FILES.writeAtomically(path, bytes("source")),
                  () -> FILES.copyFile(source, path, REPLACE_EXISTING),
                  () -> FILES.syncTree(root, Layout.builder().copy("f", source).build()),
                  () -> FILES.move(source, path, REPLACE_EXISTING))) {
            Files.writeString(file, "old");
            call.execute();
            assertEquals("source", Files.readString(file));
            assertEquals(List.of("f"), List.of(file.getParent().toFile().list()));
          }
        });
  }
}
