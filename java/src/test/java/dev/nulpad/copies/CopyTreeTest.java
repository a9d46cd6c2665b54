package dev.nulpad.copies;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.assumeNative;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.sized;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.support.Child;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Support;
import dev.nulpad.support.Trees;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("filesystem")
@Tag("any-jvm")
class CopyTreeTest {
  @TempDir Path dir;

  @AfterEach
  void nothingIsLeftOpen() throws IOException {
    assertEquals(List.of(), openDescriptors(dir));
  }

  /** cp and Files.copy trust inode numbers, so they cannot be asked where those repeat. */
  private static void assumeTruthfulInodes() {
    assumeFalse(
        System.getProperty("test.filesystem", "").contains("same-inode"),
        "the peer would be misled");
  }

  @Test
  @Tag("unix")
  void copyFileHasTheRulesOfFilesCopy() throws IOException {
    assumeTruthfulInodes();
    CopyOption[] all = {REPLACE_EXISTING, COPY_ATTRIBUTES, NOFOLLOW_LINKS};
    List<String> names =
        List.of("file", "hard", "other", "link", "dangling", "empty", "full", "absent", "absent/x");
    for (int set = 0; set < 1 << all.length; set++) {
      int bits = set;
      CopyOption[] options =
          IntStream.range(0, 3)
              .filter(i -> (bits >> i & 1) == 1)
              .mapToObj(i -> all[i])
              .toArray(CopyOption[]::new);
      for (int pair = set % 2; pair < names.size() * names.size(); pair += 2) {
        String from = names.get(pair / names.size());
        String to = names.get(pair % names.size());
        if (from.equals("link") && to.equals("other") && (set & 5) == 5) {
          // Files.copy would put the link in the place of its own target. See AliasTest.
          continue;
        }
        Path ours = build(dir);
        Path theirs = build(dir);
        String context = from + " to " + to + Arrays.toString(options);
        assertEquals(
            outcome(() -> Files.copy(theirs.resolve(from), theirs.resolve(to), options)),
            outcome(() -> FILES.copyFile(ours + "/" + from, ours + "/" + to, options)),
            context);
        assertEquals(snapshot(theirs), snapshot(ours), context);
      }
    }
    FILES.copyFile("/dev/null", dir + "/nothing");
    assertTrue(Files.isRegularFile(dir.resolve("nothing")));
    assertThrows(
        UnsupportedOperationException.class,
        () -> FILES.copyFile(dir + "/a", dir + "/b", ATOMIC_MOVE));
  }

  static Object outcome(Executable call) {
    try {
      call.execute();
      return "done";
    } catch (Throwable thrown) {
      return thrown.getClass();
    }
  }

  static Path build(Path home) throws IOException {
    Path root = Files.createTempDirectory(home, "twin");
    setMode(Path.of(touch(root, "file")), 0766);
    touch(root, "other");
    touch(root, "full/inner");
    Files.createLink(root.resolve("hard"), root.resolve("file"));
    Files.createDirectory(root.resolve("empty"));
    Files.createSymbolicLink(root.resolve("link"), Path.of("other"));
    Files.createSymbolicLink(root.resolve("dangling"), Path.of("nowhere"));
    return root;
  }

  @Test
  void aReplacedFileIsNeverWrittenThrough() throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path cache = Path.of(touch(dir, "cache"));
          setMode(cache, 0444);
          Files.createLink(dir.resolve("hard"), cache);
          Files.createSymbolicLink(dir.resolve("soft"), cache);
          Path sparse = CopyTest.sparse(dir.resolve("sparse"), 32 << 20, 9 << 20);
          for (String name : List.of("hard", "soft")) {
            FILES.copyFile(sparse.toString(), dir + "/" + name, REPLACE_EXISTING);
            assertArrayEquals(Files.readAllBytes(sparse), Files.readAllBytes(dir.resolve(name)));
          }
          assertEquals("cache", Files.readString(cache));
          assertEquals(Set.of("cache", "hard", "soft", "sparse"), rawNames(dir));
        });
    assertTrue(CopyTest.stored(dir.resolve("hard")) < 500);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  @Tag("unix")
  void randomTreesEndAsWithCpA(int threads) throws Exception {
    Path source = dir.resolve("source");
    Trees.rich(source, threads, sized(500));
    deepTree(source.resolve("deep"), sized(40));
    FILES.withThreads(threads).copyTree(source.toString(), dir + "/ours", COPY_ATTRIBUTES);
    assertEquals(Trees.describe(source), Trees.describe(dir.resolve("ours")));
    FILES
        .withThreads(threads)
        .copyTree(source.toString(), dir + "/ours/", COPY_ATTRIBUTES, REPLACE_EXISTING);
    assertEquals(Trees.describe(source), Trees.describe(dir.resolve("ours")));
    assumeTruthfulInodes();
    Child.run(dir, "cp", "-a", "source", "theirs").succeeded();
    assertEquals(Trees.describe(dir.resolve("theirs")), Trees.describe(dir.resolve("ours")));
  }

  @Test
  void readOnlyDirectoriesAreCopiedAndMergedWithoutPrivileges() throws Throwable {
    unprivileged(
        dir,
        () -> {
          Trees.rich(dir.resolve("source"), 5, sized(150));
          for (int round = 0; round < 2; round++) {
            FILES.copyTree(dir + "/source", dir + "/copy", REPLACE_EXISTING);
            assertEquals(snapshot(dir.resolve("source")), snapshot(dir.resolve("copy")));
          }
          setMode(Path.of(touch(dir, "source/empty/secret/file")).getParent(), 0);
          assertEquals(
              dir + "/source/empty/secret",
              assertThrows(
                      AccessDeniedException.class,
                      () -> FILES.copyTree(dir + "/source", dir + "/none"))
                  .getFile());
          assertFalse(Files.exists(dir.resolve("none")));
          FILES.deleteTreesBelow(dir.toString());
        });
  }

  @Test
  void aGlobTakesMatchesAndTheDirectoriesThatHoldThem() throws IOException {
    for (String file : List.of("a/b/x.c", "a/b/y.h", "a/none/z.h", "gen/x.c", "keep/y.h")) {
      touch(dir, "source/" + file);
    }
    FILES.copyTree(
        dir + "/source", dir + "/copy", Glob.ant(List.of("**/*.c", "keep"), List.of("gen/")));
    assertEquals(Set.of("a", "a/b", "a/b/x.c", "keep"), snapshot(dir.resolve("copy")).keySet());
    assertEquals(
        dir + "/copy",
        assertThrows(
                FileAlreadyExistsException.class,
                () -> FILES.copyTree(dir + "/source", dir + "/copy"))
            .getFile());
    FILES.deleteTree(dir + "/copy/a/b/x.c");
    touch(dir, "copy/a/b/x.c/inner");
    assertEquals(
        dir + "/copy/a/b/x.c",
        assertThrows(
                DirectoryNotEmptyException.class,
                () -> FILES.copyTree(dir + "/source", dir + "/copy", REPLACE_EXISTING))
            .getFile());
  }

  @Test
  void aCopyIntoItselfIsRefusedHoweverItIsSpelled() throws IOException {
    touch(dir, "source/sub/file");
    List<String> targets =
        new ArrayList<>(
            List.of(
                "source",
                "source/",
                "source/new",
                "source/sub",
                "source/sub/../new",
                "source/sub/.."));
    if (!Support.IS_WINDOWS) {
      Files.createSymbolicLink(dir.resolve("alias"), Path.of("source/sub"));
      targets.addAll(List.of("alias/new", "alias/../new", "alias/."));
    }
    Map<String, String> before = snapshot(dir);
    for (String target : targets) {
      assertContains(
          assertErrno(
                  Errno.EINVAL,
                  () -> FILES.copyTree(dir + "/source", dir + "/" + target, REPLACE_EXISTING))
              .getMessage(),
          "into itself");
    }
    assertEquals(before, snapshot(dir));
  }

  @Test
  void noLinkOrMountInTheTargetIsWrittenThrough() throws Throwable {
    touch(dir, "source/sub/file");
    touch(dir, "source/top");
    Path keep = Path.of(touch(dir, "keep/top")).getParent();
    Support.link(dir.resolve("linked"), keep);
    Support.link(Files.createDirectory(dir.resolve("copy")).resolve("sub"), keep);
    Support.link(dir.resolve("copy/top"), keep.resolve("top"));
    Map<String, String> before = Trees.describe(keep);
    for (String target : List.of("copy", "linked/")) {
      FILES.copyTree(dir + "/source", dir + "/" + target, REPLACE_EXISTING, COPY_ATTRIBUTES);
      assertEquals(snapshot(dir.resolve("source")), snapshot(dir.resolve(target)));
    }
    withOwnMounts(
        () -> {
          mount(keep, dir.resolve("copy/sub"), 4096);
          assertEquals(
              dir + "/copy/sub",
              assertErrno(
                      Errno.EBUSY,
                      () -> FILES.copyTree(dir + "/source", dir + "/copy", REPLACE_EXISTING))
                  .getOtherFile());
          mount(dir.resolve("source/sub"), dir.resolve("bound"), 4096);
          assertErrno(Errno.EINVAL, () -> FILES.copyTree(dir + "/source", dir + "/bound/new"));
        });
    assertEquals(before, Trees.describe(keep));
  }

  @Test
  @Tag("unix")
  void anAclPassesWithTheAttributesAndNoDefaultOneIsAdded() throws Exception {
    assumeNative("java.nio cannot remove an inherited ACL");
    assumeTruthfulInodes();
    touch(dir, "source/sub/named");
    touch(dir, "source/plain");
    Mounts.tool(dir, "setfacl", "-m", "u:1234:rw", "source/sub/named");
    Mounts.tool(dir, "setfacl", "-d", "-m", "u:99:r", "source/sub");
    Mounts.tool(dir, "setfacl", "-d", "-m", "u:4321:rw", ".");
    FILES.copyTree(dir + "/source", dir + "/copy", COPY_ATTRIBUTES);
    List<String> acls = List.of("getfacl", "--numeric", ".", "plain", "sub", "sub/named");
    assertEquals(Mounts.tool(dir.resolve("source"), acls), Mounts.tool(dir.resolve("copy"), acls));
  }

  @Test
  @Tag("native")
  void aPipeKeepsItsAclAndInheritsNone() throws Throwable {
    assumeFalse(System.getProperty("test.filesystem", "").startsWith("fuse"), "it has no ACLs");
    Path source = Files.createDirectory(dir.resolve("source"));
    Mounts.tool(source, "mkfifo", "-m", "660", "named", "plain");
    Mounts.tool(source, "setfacl", "-m", "u:1234:rw,g::-,m::rw", "named");
    Mounts.tool(dir, "setfacl", "-d", "-m", "u:4321:rw", ".");
    FILES.copyTree(dir + "/source", dir + "/copy", COPY_ATTRIBUTES);
    List<String> acls = List.of("getfacl", "--numeric", "named", "plain");
    assertEquals(Mounts.tool(source, acls), Mounts.tool(dir.resolve("copy"), acls));
  }
}
