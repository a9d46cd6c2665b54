package dev.nulpad.trees;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.randomTree;
import static dev.nulpad.support.Support.raw;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.sized;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.wideTree;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.FileType;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.Stat;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Support;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("any-jvm")
class ScanTest {
  private static final ScanOptions SORTED = ScanOptions.defaults().withSorted(true);

  @TempDir Path dir;

  private static String summary(BasicFileAttributes file) {
    return List.of(file.isDirectory(), file.isSymbolicLink(), file.size(), file.lastModifiedTime())
        .toString();
  }

  private List<String> walked(ScanOptions options) throws IOException {
    List<String> paths = new ArrayList<>();
    FILES.walk(
        dir.toString(), options, (path, type, stat) -> paths.add(path) ? Action.CONTINUE : null);
    return paths;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 8})
  void randomTreesMatchNio(int threads) throws IOException {
    randomTree(dir, new Random(threads), sized(2500));
    deepTree(dir.resolve("deep"), sized(70));
    NativeFiles files = FILES.withThreads(threads);
    Map<String, String> expected = new TreeMap<>();
    try (Stream<Path> all = Files.walk(dir)) {
      for (Path entry : all.skip(1).toList()) {
        expected.put(
            dir.relativize(entry).toString().replace(File.separatorChar, '/'),
            summary(Files.readAttributes(entry, BasicFileAttributes.class, NOFOLLOW_LINKS)));
      }
    }
    for (Tree tree : List.of(files.scan(dir.toString()), files.scan(dir + "/", SORTED))) {
      Map<String, String> actual = new TreeMap<>();
      for (int i = 0; i < tree.size(); i++) {
        assertNull(actual.put(tree.path(i), summary(tree.stat(i))));
        assertEquals(tree.stat(i).type(), tree.type(i));
        assertTrue(tree.parent(i) < i);
        assertEquals(
            tree.path(i),
            (tree.parent(i) < 0 ? "" : tree.path(tree.parent(i)) + "/") + tree.name(i));
      }
      assertEquals(expected, actual);
      assertEquals(List.of(), tree.errors());
    }
    assertEquals(
        List.copyOf(expected.keySet()),
        paths(files.scan(dir.toString(), SORTED.withTypesOnly(true))));
    Map<String, String> visited = new TreeMap<>();
    files.walk(
        dir.toString(),
        (path, type, stat) -> visited.put(path, summary(stat)) == null ? Action.CONTINUE : null);
    assertEquals(expected, visited);
    assertEquals(List.of(), openDescriptors(dir));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void followingLinksMatchesNio(int threads) throws IOException {
    Path root = dir.resolve("root");
    randomTree(root, new Random(9), 1500);
    // A link far above the deepest level: the way back up is not through "..".
    deepTree(dir.resolve("outside"), 60);
    Support.link(
        Files.createDirectories(root.resolve("x/y")).resolve("out"), dir.resolve("outside"));
    wideTree(root.resolve("x/y"), 5, 2);
    Support.link(root.resolve("x/y/loop"), Path.of(".."));
    Set<String> expected = new TreeSet<>();
    Set<String> loops = new TreeSet<>();
    Files.walkFileTree(
        root,
        EnumSet.of(FileVisitOption.FOLLOW_LINKS),
        Integer.MAX_VALUE,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes file) {
            return path.equals(root) ? FileVisitResult.CONTINUE : visitFile(path, file);
          }

          @Override
          public FileVisitResult visitFile(Path path, BasicFileAttributes file) {
            expected.add(root.relativize(path) + " " + (file != null && file.isSymbolicLink()));
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path path, IOException failure) {
            loops.add(failure.toString());
            return visitFile(path, null);
          }
        });
    assertFalse(loops.isEmpty());
    for (boolean typesOnly : new boolean[] {false, true}) {
      Tree tree =
          FILES
              .withThreads(threads)
              .scan(
                  root.toString(),
                  ScanOptions.defaults().withFollowLinks(true).withTypesOnly(typesOnly));
      assertEquals(
          List.copyOf(expected),
          IntStream.range(0, tree.size())
              .mapToObj(i -> tree.path(i) + " " + (tree.type(i) == FileType.SYMLINK))
              .sorted()
              .toList());
      assertEquals(List.copyOf(loops), tree.errors().stream().map(Object::toString).toList());
    }
  }

  @Test
  void optionsNarrowTheTree() throws IOException {
    for (String path : List.of("a/b/c", "a/.git/x", "a.txt", "z/.git")) {
      touch(dir, path);
    }
    assertEquals(List.of(), paths(FILES.scan(dir.toString(), SORTED.withMaxDepth(0))));
    assertEquals(
        List.of("a", "a.txt", "z"), paths(FILES.scan(dir.toString(), SORTED.withMaxDepth(1))));
    ScanOptions skipping = SORTED.withSkippedDirectories(List.of("zz", ".git", "0"));
    assertEquals(
        List.of("a", "a.txt", "a/b", "a/b/c", "z", "z/.git"),
        paths(FILES.scan(dir.toString(), skipping)));
    assertEquals(List.of("a", "a/b", "a.txt", "z", "z/.git"), walked(skipping.withMaxDepth(2)));
    assertThrows(InvalidPathException.class, () -> SORTED.withSkippedDirectories(List.of("a/b")));
    assertThrows(IllegalArgumentException.class, () -> SORTED.withMaxDepth(-1));
  }

  @Test
  @Tag("unix")
  void sortingIsByUnsignedBytes() throws IOException {
    for (String name : List.of("%FF", "z", "%F0%9F%8C%B5", "%EF%BC%A1", "B")) {
      Files.createFile(raw(dir, name));
    }
    List<String> expected = List.of("B", "z", "\uFF21", "\uD83C\uDF35", "\uDCFF");
    assertEquals(expected, paths(FILES.scan(dir.toString(), SORTED)));
    assertEquals(expected, walked(SORTED));
  }

  @Test
  void typesOnlyMakesNoStat() throws Throwable {
    wideTree(dir, 5, 10);
    Faults.run(
        () -> {
          Faults.failWith(Errno.EIO, Call.STAT, 0, Faults.ALWAYS);
          Tree tree = FILES.scan(dir.toString(), SORTED.withTypesOnly(true));
          assertEquals(List.of(60, 0), List.of(tree.size(), Faults.fired()));
          assertEquals(FileType.FILE, tree.type(2));
          assertNull(tree.stat(2));
          assertThrows(IllegalStateException.class, () -> tree.fileSize(2));
        });
  }

  @Test
  void failuresAreReportedAndTheRestGoesOn() throws Throwable {
    unprivileged(
        dir,
        () -> {
          for (String path : List.of("closed/x", "listOnly/x", "open/x")) {
            touch(dir, path);
          }
          FILES.symlink("nowhere", dir + "/dangling");
          setMode(dir.resolve("closed"), 0);
          setMode(dir.resolve("listOnly"), 0400);
          Tree tree = FILES.scan(dir.toString(), SORTED);
          assertEquals(List.of("closed", "dangling", "listOnly", "open", "open/x"), paths(tree));
          assertEquals(
              List.of(dir + "/closed", dir + "/listOnly/x"),
              tree.errors().stream()
                  .map(error -> ((AccessDeniedException) error).getFile())
                  .toList());
          assertThrows(AccessDeniedException.class, () -> walked(SORTED));
          List<String> events = new ArrayList<>();
          FILES.walk(
              dir.toString(),
              SORTED,
              new TreeVisitor() {
                @Override
                public Action visit(String path, FileType type, Stat stat) {
                  events.add(path);
                  return Action.CONTINUE;
                }

                @Override
                public void failed(IOException error) {
                  events.add(Errno.of(error).name());
                }
              });
          assertEquals(
              List.of("closed", "EACCES", "dangling", "listOnly", "EACCES", "open", "open/x"),
              events);
          assertThrows(AccessDeniedException.class, () -> FILES.scan(dir + "/closed"));
          assertThrows(NotDirectoryException.class, () -> FILES.scan(dir + "/open/x"));
          assertThrows(NoSuchFileException.class, () -> FILES.scan(dir + "/dangling"));
          setMode(dir.resolve("closed"), 0700);
          setMode(dir.resolve("listOnly"), 0700);
        });
  }

  @Test
  void aVisitorSkipsStopsAndThrows() throws IOException {
    for (String path : List.of("a", "b/x", "c/x", "c/y", "d/x")) {
      touch(dir, path);
    }
    List<String> seen = new ArrayList<>();
    Map<String, Action> actions = Map.of("a", Action.SKIP, "b", Action.SKIP, "c/x", Action.STOP);
    FILES.walk(
        dir.toString(),
        SORTED,
        (path, type, stat) -> seen.add(path) ? actions.getOrDefault(path, Action.CONTINUE) : null);
    assertEquals(List.of("a", "b", "c", "c/x"), seen);
    IOException own = new IOException();
    assertSame(
        own,
        assertThrows(
            IOException.class,
            () ->
                FILES.walk(
                    dir.toString(),
                    (path, type, stat) -> {
                      throw own;
                    })));
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  void vanishingEntriesAreNoError() throws Throwable {
    for (Call call : List.of(Call.STAT, Call.OPEN, Call.LIST)) {
      wideTree(dir.resolve("t"), 10, 3);
      Faults.interleave(
          call,
          2,
          () -> assertEquals(List.of(), FILES.scan(dir.toString()).errors()),
          () -> FILES.deleteTree(dir + "/t"));
    }
  }

  @Test
  void aClosedAncestorThatMovedIsNotMistakenForItsNewParent() throws IOException {
    deepTree(dir.resolve("tree"), 60);
    touch(dir, "outside/z59");
    List<String> seen = new ArrayList<>();
    FILES.walk(
        dir + "/tree",
        SORTED,
        (path, type, stat) -> {
          if (path.endsWith("/a0")) {
            Files.move(dir.resolve("tree/d/d"), dir.resolve("outside/moved"));
          }
          seen.add(path + " " + stat.size());
          return Action.CONTINUE;
        });
    assertEquals("d/z59 0", seen.get(seen.size() - 1));
  }

  @Test
  void oneFileSystemStopsAtAMount() throws Throwable {
    withOwnMounts(
        () -> {
          mount(dir, dir.resolve("mounted"), 0);
          touch(dir, "mounted/x");
          assertEquals(List.of("mounted", "mounted/x"), paths(FILES.scan(dir.toString())));
          assertEquals(
              List.of("mounted"),
              paths(
                  FILES.scan(dir.toString(), SORTED.withOneFileSystem(true).withTypesOnly(true))));
        });
  }

  @Test
  void aLinkWhoseTargetIsTooLongIsListedAsALink() throws IOException {
    Support.link(dir.resolve("link"), Path.of("n".repeat(300)));
    Tree tree = FILES.scan(dir.toString(), ScanOptions.defaults().withFollowLinks(true));
    assertEquals(List.of(List.of("link"), List.of()), List.of(paths(tree), tree.errors()));
    assertEquals(FileType.SYMLINK, tree.type(0));
  }
}
