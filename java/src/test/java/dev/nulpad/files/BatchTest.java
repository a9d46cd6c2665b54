package dev.nulpad.files;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nulpad.Encoding;
import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.NativeStrings;
import dev.nulpad.Stat;
import dev.nulpad.StatBatch;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("unix")
class BatchTest {
  @TempDir Path dir;

  private static void assertEqualsSingleCalls(NativeFiles files, List<String> paths)
      throws IOException {
    NativeStrings packed = NativeStrings.of(files.encoding(), paths);
    // Following a link may set its time of access, so that is done before any is compared.
    files.statAll(paths);
    for (boolean follow : new boolean[] {true, false}) {
      for (StatBatch batch :
          follow
              ? List.of(files.statAll(paths), files.statAll(packed))
              : List.of(files.lstatAll(paths), files.lstatAll(packed))) {
        assertEquals(paths.size(), batch.size());
        for (int i = 0; i < paths.size(); i++) {
          Object expected;
          try {
            expected = summary(follow ? files.stat(paths.get(i)) : files.lstat(paths.get(i)));
          } catch (IOException e) {
            expected = Errno.of(e);
          }
          assertEquals(
              expected,
              batch.error(i) == null ? summary(batch.stat(i)) : batch.error(i),
              paths.get(i));
          assertEquals(batch.error(i) == null, batch.stat(i) != null);
        }
      }
    }
  }

  private static List<Object> summary(Stat stat) {
    return List.of(stat.fileKey(), stat.type(), stat.size(), stat.mode(), stat.changeTime());
  }

  @Test
  void awkwardPathsGiveWhatSingleCallsGive() throws Throwable {
    unprivileged(
        dir,
        () -> {
          touch(dir, "d/f");
          touch(dir, "searchOnly/f");
          touch(dir, "readOnly/f");
          touch(dir, "closed/f");
          Map.of("d/l", "f", "d/dangling", "none", "d/loop", "loop", "d/up", "..", "l", "d")
              .forEach(
                  (link, target) ->
                      assertDoesNotThrow(() -> FILES.symlink(target, dir + "/" + link)));
          // Each chain is within the kernel's 40 links, and the two together are not.
          for (int i = 0; i < 25; i++) {
            FILES.symlink(i == 0 ? "d" : "p" + (i - 1), dir + "/p" + i);
            FILES.symlink(i == 0 ? "f" : "q" + (i - 1), dir + "/d/q" + i);
          }
          Map<String, Integer> modes = Map.of("searchOnly", 0100, "readOnly", 0400, "closed", 0);
          for (String name : modes.keySet()) {
            setMode(dir.resolve(name), modes.get(name));
          }
          List<String> paths =
              new ArrayList<>(
                  List.of("", "/", "//", "/dev", "/dev/null", "x".repeat(5000), "none"));
          String padding = "/".repeat(4095 - dir.toString().length() - 3);
          for (String parent :
              List.of(
                  "/d",
                  "/d/",
                  "/l",
                  "/l/..",
                  "/d/f",
                  "/none",
                  "/d/loop",
                  "/p24",
                  "/searchOnly",
                  "/readOnly",
                  "/closed",
                  padding + "d")) {
            for (String name :
                List.of(
                    "f",
                    "f/",
                    "l",
                    "l/",
                    "up/",
                    ".",
                    "..",
                    "",
                    "none",
                    "dangling",
                    "loop",
                    "q24",
                    "n".repeat(256),
                    "\u00E9")) {
              paths.add(dir + parent + "/" + name);
            }
          }
          assertEqualsSingleCalls(FILES.withThreads(1), paths);
          assertEqualsSingleCalls(LATIN1, paths);
          assertEquals(
              Errno.ELOOP, FILES.statAll(Collections.nCopies(5, dir + "/p24/q24")).error(4));
          for (String name : modes.keySet()) {
            setMode(dir.resolve(name), 0700);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7})
  void manyPathsInAnyOrder(int threads) throws IOException {
    List<String> paths = wideTree(dir, 60, 50);
    paths.addAll(paths.stream().limit(500).map(path -> path + "x").toList());
    assertEqualsSingleCalls(FILES.withThreads(threads), paths);
    Collections.shuffle(paths, new Random(threads));
    assertEqualsSingleCalls(FILES.withThreads(threads), paths);
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  void columnsHoldWhatStatDoes() throws IOException {
    StatBatch batch = FILES.statAll(List.of(dir + "/none", touch(dir, "file")));
    Stat stat = FILES.stat(dir + "/file");
    assertEquals(stat, batch.stat(1));
    assertEquals(
        List.of(
            stat.type(),
            stat.size(),
            stat.mode(),
            stat.inode(),
            stat.device(),
            stat.linkCount(),
            stat.uid(),
            stat.gid(),
            stat.modifiedNanos(),
            stat.changedNanos()),
        List.of(
            batch.type(1),
            batch.fileSize(1),
            batch.mode(1),
            batch.inode(1),
            batch.device(1),
            batch.linkCount(1),
            batch.uid(1),
            batch.gid(1),
            batch.modifiedNanos(1),
            batch.changedNanos(1)));
    assertNull(batch.type(0));
    assertThrows(IllegalStateException.class, () -> batch.fileSize(0));
    assertThrows(IndexOutOfBoundsException.class, () -> batch.stat(2));
    assertEquals(0, FILES.statAll(List.of()).size());
    assertThrows(IllegalArgumentException.class, () -> FILES.withThreads(0));
  }

  @Test
  void aRefusalNamesItsPosition() {
    List<String> paths = new ArrayList<>(Collections.nCopies(3000, dir.toString()));
    paths.add("ab\0");
    assertContains(
        assertThrows(InvalidPathException.class, () -> FILES.statAll(paths)).getMessage(),
        "paths[3000]: NUL character at index 2");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void linksAreMadeWithTheirParents(int threads) throws IOException {
    List<String> links =
        IntStream.range(0, 3000)
            .mapToObj(i -> dir + "/r/" + i % 7 + "/" + i % 600 + "/l" + i)
            .toList();
    List<String> targets = IntStream.range(0, 3000).mapToObj(i -> "../t" + i).toList();
    FILES
        .withThreads(threads)
        .symlinkAll(
            NativeStrings.of(Encoding.UTF_8, targets), NativeStrings.of(Encoding.UTF_8, links));
    for (int i = 0; i < links.size(); i++) {
      assertEquals(targets.get(i), Files.readSymbolicLink(Path.of(links.get(i))).toString());
    }
  }

  @Test
  void noLinkIsMadeThroughAnotherOfTheBatch() throws IOException {
    Path outside = Files.createDirectory(dir.resolve("outside"));
    FileSystemException clash =
        assertThrows(
            FileAlreadyExistsException.class,
            () ->
                FILES.symlinkAll(
                    List.of(outside.toString(), "x", "y"),
                    List.of(dir + "/r/a", dir + "/r/a/b", dir + "/r/c")));
    assertEquals(dir + "/r/a", clash.getFile());
    assertEquals(Set.of("outside", "r", "r/a", "r/a/b", "r/c"), snapshot(dir).keySet());
  }

  @Test
  void badListsMakeNothing() throws IOException {
    assertThrows(
        IllegalArgumentException.class,
        () -> FILES.symlinkAll(List.of("x"), List.of(dir + "/r/a", dir + "/r/b")));
    assertErrno(
        Errno.ENAMETOOLONG,
        () ->
            FILES.symlinkAll(List.of("x", "y".repeat(4096)), List.of(dir + "/r/a", dir + "/r/b")));
    String file = touch(dir, "file");
    assertErrno(
        Errno.ENOTDIR,
        () -> FILES.symlinkAll(List.of("x", "y"), List.of(dir + "/a", file + "/b/c")));
    assertEquals(Set.of("file"), rawNames(dir));
  }
}
