package dev.nulpad.faults;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.onThread;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.randomTree;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.FileType;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.Stat;
import dev.nulpad.Tree;
import dev.nulpad.files.ContentsTest;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("unix")
class FaultsTest {
  private static final ScanOptions SORTED = ScanOptions.defaults().withSorted(true);

  @TempDir Path dir;

  @Test
  void shortReadsAndWritesLoseNothing() throws Throwable {
    byte[] contents = ContentsTest.randomBytes(5000);
    Faults.run(
        () -> {
          Faults.shorten(Call.READ, 7);
          Faults.shorten(Call.WRITE, 5);
          Faults.failWith(Errno.EXDEV, Call.COPY_RANGE, 0, Faults.ALWAYS);
          Faults.failWith(Errno.ENOTSUP, Call.IOCTL, 0, Faults.ALWAYS);
          FILES.write(dir + "/plain", contents);
          FILES.writeAtomically(dir + "/atomic", contents);
          FILES.copy(dir + "/plain", dir + "/copy");
          try (OutputStream out = FILES.newOutputStream(dir + "/stream")) {
            out.write(FILES.readAllBytes(dir + "/plain"));
          }
          assertTrue(Faults.fired() > 5000);
        });
    for (String name : List.of("plain", "atomic", "copy", "stream")) {
      assertArrayEquals(contents, Files.readAllBytes(dir.resolve(name)), name);
    }
  }

  @Test
  void aCopyUsesTheKernelWhereItCan() throws Throwable {
    Files.write(dir.resolve("file"), ContentsTest.randomBytes(500_000));
    Faults.run(
        () -> {
          Faults.failWith(Errno.EIO, Call.WRITE, 0, Faults.ALWAYS);
          FILES.copy(dir + "/file", dir + "/copy");
        });
    assertEquals(-1, Files.mismatch(dir.resolve("file"), dir.resolve("copy")));
  }

  @Test
  void anAtomicWriteIsFlushedBeforeItIsSeen() throws Throwable {
    String file = touch(dir, "old");
    Faults.interleave(
        Call.FSYNC,
        0,
        () -> FILES.writeAtomically(file, bytes("new")),
        () -> assertEquals("old", Files.readString(Path.of(file))));
    assertEquals("new", Files.readString(Path.of(file)));
  }

  @Test
  void aDirectoryThatAlwaysGivesEioGivesNoPartialList() throws Throwable {
    String full = Path.of(wideTree(dir, 1, 1500).get(0)).getParent().toString();
    for (int goodReads = 0; goodReads < 2; goodReads++) {
      int skip = goodReads;
      for (Executable call :
          List.<Executable>of(
              () -> FILES.readdir(full),
              () -> FILES.scan(full),
              () -> FILES.withThreads(1).deleteTreesBelow(full))) {
        Faults.run(
            () -> {
              Faults.failWith(Errno.EIO, Call.LIST, skip, Faults.ALWAYS);
              assertErrno(Errno.EIO, call);
              assertEquals(1, Faults.fired());
            });
      }
    }
  }

  @Test
  void unknownTypesAreLookedUp() throws Throwable {
    Path root = dir.resolve("root");
    randomTree(root, new Random(1), 200);
    Support.mkfifo(root + "/pipe");
    Callable<List<Object>> everyListing =
        () -> {
          Tree tree =
              FILES.scan(
                  root.toString(), SORTED.withTypesOnly(true).withSkippedDirectories(List.of("b")));
          return List.of(
              Set.copyOf(FILES.readdir(root.toString())),
              paths(tree),
              IntStream.range(0, tree.size()).mapToObj(tree::type).toList());
        };
    List<Object> expected = everyListing.call();
    Faults.run(
        () -> {
          Faults.hideTypes();
          assertEquals(expected, everyListing.call());
          FILES.deleteTree(root.toString());
          assertTrue(Faults.fired() > 0);
        });
    assertFalse(Files.exists(root));
  }

  @ParameterizedTest
  @EnumSource(names = {"EPERM", "ENOSYS"})
  @Tag("native")
  void aBlockedStatxChangesNothing(Errno errno) throws Throwable {
    String file = touch(dir, "file");
    Stat expected = FILES.stat(file);
    onThread(
        () -> {
          Faults.block(Call.STATX, errno);
          assertEquals(
              List.of(expected, expected, expected),
              List.of(
                  FILES.stat(file),
                  FILES.statAll(List.of(file)).stat(0),
                  FILES.scan(dir.toString()).stat(0)));
        });
  }

  /** The C library makes this one's system calls, so the sweep does not see them. */
  @Test
  void realpathReportsAFailedCall() throws Throwable {
    Errno.EIO.code();
    onThread(
        () -> {
          Faults.block(Call.READLINK, Errno.EIO);
          assertErrno(Errno.EIO, () -> FILES.realpath(dir.toString()));
        });
  }

  @Test
  void withoutNewThreadsTheCallerDoesAllTheWork() throws Throwable {
    List<String> paths = wideTree(dir, 40, 50);
    NativeFiles files = FILES.withThreads(4);
    List<String> expected = paths(files.scan(dir.toString(), SORTED));
    onThread(
        () -> {
          Faults.block(Call.CLONE, Errno.EAGAIN);
          Faults.block(Call.CLONE3, Errno.EAGAIN);
          assertEquals(expected, paths(files.scan(dir.toString(), SORTED)));
          assertEquals(FileType.FILE, files.statAll(paths).type(1999));
          files.deleteTreesBelow(dir.toString());
        });
    assertEquals(Set.of(), rawNames(dir));
  }

  @Test
  void aFaultOnAHelperThreadIsReported() throws Throwable {
    wideTree(dir, 40, 50);
    for (int call = 1000; call < 2000; call += 97) {
      int skip = call;
      Faults.run(
          () -> {
            Faults.failWith(Errno.EIO, Call.STAT, skip, 1);
            assertEquals(
                List.of(Errno.EIO),
                FILES.withThreads(4).scan(dir.toString()).errors().stream()
                    .map(Errno::of)
                    .toList());
          });
    }
    assertEquals(List.of(), openDescriptors(dir));
  }

  @ParameterizedTest
  @EnumSource(names = {"EROFS", "EACCES", "EISDIR", "EPERM", "EDQUOT"})
  void aDirectoryThatExistsIsFoundWhateverMkdirAnswers(Errno errno) throws Throwable {
    String file = touch(dir, "a/file");
    Faults.run(
        () -> {
          Faults.failWith(errno, Call.MKDIR, 0, Faults.ALWAYS);
          FILES.mkdirs(dir + "/a", 0777);
          FILES.symlinkAll(List.of("file"), List.of(dir + "/a/link"));
          assertFalse(FILES.mkdir(dir + "/a", 0777));
          assertEquals(
              Errno.EEXIST,
              Errno.of(assertThrows(IOException.class, () -> FILES.mkdirs(file, 0777))));
          assertEquals(
              errno,
              Errno.of(assertThrows(IOException.class, () -> FILES.mkdirs(dir + "/b", 0777))));
        });
  }
}
