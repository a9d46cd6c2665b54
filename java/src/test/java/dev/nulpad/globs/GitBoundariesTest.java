package dev.nulpad.globs;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Git.ALL;
import static dev.nulpad.support.Git.IGNORING;
import static dev.nulpad.support.Git.assertAgrees;
import static dev.nulpad.support.Git.touchAll;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.unprivileged;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Glob;
import dev.nulpad.Tree;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Git;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Probe;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the search for a repository ends, and which directories git's rules keep a scan out of. */
@Tag("unix")
@Tag("any-jvm")
class GitBoundariesTest {
  @TempDir Path dir;

  private static List<String> listed(Path root) throws IOException {
    return FILES.glob(root.toString(), ALL, true);
  }

  private static String refusalOfGit(Path root) throws Exception {
    return Git.attempt(root, List.of("ls-files")).output();
  }

  @Test
  void theSearchEndsAtAMount() throws Throwable {
    Git.create(dir, "", "a", "*.o");
    Mounts.with(
        dir,
        "tmpfs size=1m",
        mount -> {
          touchAll(mount, "sub/a.o sub/b.c");
          assertContains(refusalOfGit(mount.resolve("sub")), "filesystem boundary");
          assertEquals(List.of("a.o", "b.c"), listed(mount.resolve("sub")));
          assertEquals(List.of("sub/a.o", "sub/b.c"), listed(mount));
          assertEquals(List.of("a", "mount/sub/b.c"), assertAgrees(dir, "").subList(1, 3));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"top", "top/.git", "store"})
  void theSearchEndsAtAnotherOwnersRepository(String foreign) throws Exception {
    assumeTrue(Probe.uid() == 0, "giving a file away needs root");
    Git.create(dir, "", "a", "*.c");
    Path top =
        Git.create(dir.resolve("top"), "--separate-git-dir=../store", "sub/a.o sub/b.c", "*.o");
    Git.run(top, "add -f sub/a.o");
    touchAll(top, "sub/c.o");
    Files.setAttribute(top.resolve("sub"), "unix:uid", 12345);
    assertEquals(List.of("a.o", "b.c"), assertAgrees(top.resolve("sub"), "the tree's owner"));

    Files.setAttribute(dir.resolve(foreign), "unix:uid", 12345, NOFOLLOW_LINKS);
    assertContains(refusalOfGit(top.resolve("sub")), "dubious ownership");
    assertEquals(List.of("a.o", "b.c", "c.o"), listed(top.resolve("sub")));
    assertEquals(List.of(".gitignore", "sub/a.o", "sub/b.c"), listed(top));
  }

  @Test
  void anotherOwnersRepositoryNeedNotBeReadable() throws Throwable {
    assumeTrue(Probe.uid() == 0, "needs a second user");
    Git.create(dir, "", "sub/a.o", "*.o");
    setMode(dir.resolve(".git"), 0700);
    unprivileged(dir, () -> assertEquals(List.of("a.o"), listed(dir.resolve("sub"))));
  }

  @Test
  void aDirectoryWithNothingToListNeedNotBeReadable() throws Throwable {
    Path rules = dir.resolve(".gitignore");
    unprivileged(
        dir,
        () -> {
          touchAll(dir, "a db/data/x");
          setMode(dir.resolve("db/data"), 0);
          for (String lines :
              List.of("db/*", "db/data/*", "db/data/**", "**/data/*", "!x db/*/* !/y !doc/z")) {
            Files.write(rules, List.of(lines.split(" ")));
            assertEquals(List.of(".gitignore", "a"), listed(dir), lines);
            assertEquals(List.of(".gitignore", "a"), Git.walked(dir, IGNORING), lines);
          }
          Tree tree = FILES.scan(dir, IGNORING);
          assertEquals(List.of(".gitignore", "a", "db", "db/data"), paths(tree));
          assertEquals(List.of(), tree.errors());
          for (String lines :
              List.of("db/data/*/", "db/data/*.o", "db/data/* !x", "db/data/* !db/*/y*/")) {
            Files.write(rules, List.of(lines.split(" ")));
            assertThrows(AccessDeniedException.class, () -> listed(dir), lines);
          }
          for (Glob glob :
              List.of(
                  Glob.ant(List.of(), List.of("db/data/**")),
                  Glob.gradle(List.of(), List.of("db/data/*")))) {
            assertEquals(List.of(".gitignore", "a"), FILES.glob(dir.toString(), glob));
          }
          setMode(dir.resolve("db/data"), 0700);
        });
  }

  @Test
  void aDirectoryWithNothingToListIsNotOpened() throws Throwable {
    Git.create(dir, "", "db/x", "db/");
    long opens = Faults.count(Faults.Call.OPEN, () -> listed(dir));
    Files.writeString(dir.resolve(".gitignore"), "db/*");
    assertEquals(opens, Faults.count(Faults.Call.OPEN, () -> listed(dir)));
  }

  @Test
  void whatADirectoryHoldsCanStillOverruleAStar() throws Exception {
    Git.create(dir, "", "own/keep own/x tracked/keep tracked/x plain/x", "/*/*");
    Files.writeString(dir.resolve("own/.gitignore"), "!keep");
    Git.run(dir, "add -f tracked/keep");
    Git.create(dir.resolve("inner"), "", "keep");
    Files.delete(dir.resolve("inner/.gitignore"));
    assertEquals(
        List.of(".gitignore", "inner/keep", "own/keep", "tracked/keep"), assertAgrees(dir, ""));
  }
}
