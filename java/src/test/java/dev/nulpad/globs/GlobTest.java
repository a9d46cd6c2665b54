package dev.nulpad.globs;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.allocatedBy;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.raw;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.wideTree;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Git;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.PatternSyntaxException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

@Tag("any-jvm")
class GlobTest {
  private static final ScanOptions SORTED = ScanOptions.defaults().withSorted(true);

  @TempDir Path dir;

  private static Glob ant(String... includes) {
    return Glob.ant(List.of(includes), List.of());
  }

  private List<String> glob(Glob glob) throws IOException {
    return FILES.glob(dir.toString(), glob);
  }

  private void touchAll(String paths) throws IOException {
    for (String path : paths.split(" ")) {
      touch(dir, path);
    }
  }

  @Test
  void eachSyntaxHasItsOwnRules() throws IOException {
    touchAll("a.c .h.c a/[x].c a/b/c.c a/b/BUILD a/B.C a0");
    assertEquals(List.of(".h.c", "a.c", "a/[x].c", "a/b/c.c"), glob(ant("**/*.c")));
    assertEquals(List.of("a/[x].c"), glob(ant("a\\[x].c")));
    assertEquals(List.of("a/b/BUILD", "a/b/c.c"), glob(ant("a/b/")));
    assertEquals(List.of("a/B.C"), glob(ant("A/b.c").withIgnoreCase(true)));
    Glob bazel = Glob.bazel(List.of("**/*.c"), List.of());
    assertEquals(List.of("a.c", "a/[x].c", "a/b/c.c"), glob(bazel));
    assertEquals(List.of("a.c", "a/[x].c"), glob(bazel.withStopAtPackages(true)));
    assertEquals(List.of("c.c"), FILES.glob(dir + "/a/b", bazel.withStopAtPackages(true)));
    assertEquals(List.of(), glob(Glob.bazel(List.of(), List.of())));
    assertFalse(bazel.matches("") || bazel.matches("/a.c") || bazel.matches("a//b.c"));
  }

  @Test
  void aBadPatternIsRefusedWithItsIndex() {
    Map<String, Integer> bad =
        Map.of("", 0, "/a", 0, "a//b", 2, "a/", 2, "a/../b", 2, "./a", 0, "a/b**", 3, "a\0", 1);
    bad.forEach(
        (pattern, index) -> {
          PatternSyntaxException refusal =
              assertThrows(
                  PatternSyntaxException.class, () -> Glob.bazel(List.of("*"), List.of(pattern)));
          assertEquals(List.of(pattern, index), List.of(refusal.getPattern(), refusal.getIndex()));
          assertContains(refusal.getMessage(), refusal.getDescription(), " index " + index);
          assertFalse(refusal.getMessage().contains("\0"));
        });
    for (String pattern : List.of("/a", "a\\..\\b", "%regex[.*]", "x".repeat(4096))) {
      assertThrows(PatternSyntaxException.class, () -> ant(pattern));
    }
    assertTrue(ant("x".repeat(4095)).matches("x".repeat(4095)));
    assertTrue(Glob.ant(Collections.nCopies(100_000, "a"), List.of()).matches("a"));
    assertThrows(
        IllegalArgumentException.class,
        () -> Glob.ant(Collections.nCopies(100_000, "a"), List.of("b")));
    assertThrows(
        IllegalArgumentException.class,
        () -> Glob.ant(Collections.nCopies(1100, "a".repeat(4000)), List.of()));
    assertThrows(InvalidPathException.class, () -> LATIN1.glob(dir.toString(), ant("\u03A9*")));
  }

  @Test
  void theEndsOfABazelExcludeMayOverlap() throws IOException {
    touchAll("a/a/x a/a/a/x a/a/a/a/x a/a/b/a/a/x a/a/y a/x b/x");
    Glob glob = Glob.bazel(List.of("**"), List.of("a/a/**/*a/a/x", "b/**/*/x"));
    assertEquals(List.of("a/a/y", "a/x"), glob(glob));
    assertTrue(glob.matches("A/a/x"));
    assertFalse(glob.withIgnoreCase(true).matches("A/a/x"));
  }

  @Test
  @Tag("unix")
  void whereNamesIgnoreCaseAFileIsJudgedUnderItsNameOnDisk() throws Throwable {
    Mounts.with(
        dir,
        "exfat",
        mount -> {
          String root = mount.toString();
          Git.touchAll(mount, "src/a.c src/secret.c src/gen/b.c");
          Files.writeString(mount.resolve(".gitignore"), "/src/secret.c");
          assertTrue(Files.exists(mount.resolve("SRC/A.C")));
          assertEquals(List.of("src/a.c"), FILES.glob(root, ant("SRC/*.c", "src/*.c"), true));
          assertEquals(List.of("src/a.c"), FILES.glob(root, ant("src/a.c", "src/A.c")));
          for (String pattern : List.of("SRC/*.c", "src/SECRET.c", "src/Gen/b.c")) {
            assertEquals(List.of(), FILES.glob(root, ant(pattern), true), pattern);
            assertEquals(List.of(), Git.walked(mount, SORTED.withGlob(ant(pattern))), pattern);
          }
          Glob anyCase = Glob.ant(List.of("SRC/*.c"), List.of("src/secret.c")).withIgnoreCase(true);
          assertEquals(List.of("src/a.c"), FILES.glob(root, anyCase));
        });
  }

  /** With backtracking none of these would ever end. */
  @Test
  void noPatternBlowsUp() throws IOException {
    String name = "a".repeat(200);
    touch(dir, name);
    touch(dir, "a/".repeat(60) + "a");
    for (String pattern : List.of("*a".repeat(60) + "b", "**/a/".repeat(30) + "b")) {
      assertEquals(List.of(), glob(ant(pattern)));
      assertFalse(ant(pattern).matches(name));
      Files.writeString(dir.resolve(".gitignore"), pattern);
      assertEquals(3, FILES.glob(dir.toString(), ant(), true).size());
    }
  }

  @Test
  @Tag("unix")
  void aQuestionMarkIsOneCharOfTheEncoding() throws IOException {
    Files.createFile(raw(dir, "%C3%A9"));
    Files.createFile(raw(dir, "%FF"));
    assertEquals(List.of("\u00E9", "\uDCFF"), glob(ant("?")));
    assertEquals(List.of("\uDCFF"), glob(ant("\uDCFF")));
    assertEquals(List.of("\u00C3\u00A9"), LATIN1.glob(dir.toString(), ant("??")));
  }

  @Test
  void linksAreFollowedAndLoopsCut() throws IOException {
    touchAll("a/file");
    for (String link : List.of("a/up ..", "a/self self", "dangling none", "b a", "c a/file")) {
      Support.link(dir.resolve(link.split(" ")[0]), Path.of(link.split(" ")[1]));
    }
    Support.mkfifo(dir + "/pipe");
    assertEquals(List.of("a/file", "b/file", "c"), glob(ant()));
    assertEquals(List.of("a", "b", "c"), paths(FILES.scan(dir, SORTED.withGlob(ant("?")))));
  }

  @Test
  void onlyTwoStarsCanLoop() throws IOException {
    touchAll("inc/a.h inc/b.c");
    Support.link(dir.resolve("inc/lib"), Path.of("."));
    Map<String, String> expected =
        Map.of(
            "inc/lib/*.h", "inc/lib/a.h",
            "inc/lib/lib/a.h", "inc/lib/lib/a.h",
            "*/*/*/*.h", "inc/lib/lib/a.h",
            "inc/lib/**/*.h", "inc/lib/a.h",
            "**/lib/*.h", "inc/lib/a.h",
            "**/*.h", "inc/a.h",
            "**/*.c inc/lib/*.h", "inc/b.c inc/lib/a.h");
    for (String patterns : expected.keySet()) {
      Glob glob = ant(patterns.split(" "));
      List<String> files = List.of(expected.get(patterns).split(" "));
      assertEquals(files, glob(glob), patterns);
      Tree tree = FILES.scan(dir, SORTED.withFollowLinks(true).withGlob(glob));
      assertEquals(files, Git.files(tree), patterns);
      assertTrue(patterns.contains("**") || tree.errors().isEmpty(), patterns);
    }
  }

  @Test
  void aFileThatCannotMatchNeedNotBeReachable() throws Throwable {
    unprivileged(
        dir,
        () -> {
          touchAll("A.java flat/notes.txt deep/sub/B.java");
          // java.nio can tell only from a link count that there is no subdirectory.
          assumeTrue(
              Support.isNative()
                  || Files.getAttribute(dir.resolve("flat"), "unix:nlink").equals(2));
          setMode(dir.resolve("flat"), 0444);
          assertEquals(List.of("A.java", "deep/sub/B.java"), glob(ant("**/*.java")));
          setMode(dir.resolve("deep"), 0444);
          assertThrows(AccessDeniedException.class, () -> glob(ant("**/*.java")));
          FILES.deleteTreesBelow(dir.toString());
        });
  }

  @Test
  void whatCouldMatchMustBeReadable() throws Throwable {
    unprivileged(
        dir,
        () -> {
          touchAll("src/a.c secret/b.c closed/open/c.c");
          Support.link(dir.resolve("src/link.h"), Path.of("../secret/b.c"));
          setMode(dir.resolve("secret"), 0);
          setMode(dir.resolve("closed"), 0100);
          assertEquals(
              List.of("closed/open/c.c", "src/a.c"), glob(ant("src/*.c", "closed/open/*")));
          assertEquals(List.of("closed/open/c.c"), glob(ant("closed/open/*", "closed/a./*")));
          for (String pattern : List.of("secret/*", "s*/*.c", "src/*.h")) {
            assertThrows(AccessDeniedException.class, () -> glob(ant(pattern)), pattern);
          }
          assertEquals(1, FILES.scan(dir, SORTED.withGlob(ant("s*/*.c"))).errors().size());
          FILES.deleteTreesBelow(dir.toString());
        });
  }

  @Test
  void aScanListsMatchesAndTheWayToThem() throws IOException {
    touchAll("src/a.c src/a.h src/gen/b.c src/none/x doc/c.c");
    ScanOptions options = SORTED.withGlob(Glob.ant(List.of("src/**/*.c"), List.of("**/gen/**")));
    List<String> expected = List.of("src", "src/a.c", "src/none");
    Tree tree = FILES.scan(dir, options);
    assertEquals(expected, paths(tree));
    assertEquals(3, tree.fileSize(1));
    List<String> walked = new ArrayList<>();
    FILES.walk(
        dir, options, (path, type, stat) -> walked.add(path) ? TreeVisitor.Action.CONTINUE : null);
    assertEquals(expected, walked);
  }

  @Test
  void threadsAgreeWithOne() throws IOException {
    wideTree(dir, 60, 40);
    Files.writeString(dir.resolve(".gitignore"), "f1*\n!f12\ne3/");
    Files.writeString(dir.resolve("d1/.gitignore"), "!f1\n/e?/f2");
    Glob glob = Glob.ant(List.of("d?/**/f*"), List.of("d2/e?/**"));
    List<String> alone = FILES.withThreads(1).glob(dir.toString(), glob, true);
    assertEquals(57 * 30 + 12 - 2, alone.size());
    assertEquals(alone, FILES.withThreads(4).glob(dir.toString(), glob, true));
  }

  @Test
  void aNestedRepositoryHasItsOwnRulesAndAHugeFileIsAnError() throws IOException {
    touchAll("a.log inner/.git/objects/x inner/.git/refs/x inner/a.log big/file");
    Files.writeString(dir.resolve("inner/.git/HEAD"), "ref: refs/heads/main\n");
    Files.writeString(dir.resolve(".gitignore"), "*.log\n.gitignore");
    Files.writeString(dir.resolve("big/.gitignore"), "#".repeat(4 << 20));
    assertEquals(List.of("big/file", "inner/a.log"), FILES.glob(dir.toString(), ant(), true));
    Files.writeString(dir.resolve("big/.gitignore"), "\n", APPEND);
    assertEquals(
        dir + "/big/.gitignore",
        assertErrno(Errno.EFBIG, () -> FILES.glob(dir.toString(), ant(), true)).getFile());
    assertEquals(
        List.of("big", "inner", "inner/a.log"), paths(FILES.scan(dir, SORTED.withGitignore(true))));
  }

  @Test
  @Tag("unix")
  void whatIsLeftOutCostsNoSystemCall() throws Throwable {
    wideTree(dir, 20, 30);
    Executable narrow = () -> assertEquals(11, glob(ant("d1/e6/f1*")).size());
    assertEquals(3, Faults.count(Call.OPEN, narrow));
    assertEquals(2, Faults.count(Call.LIST, narrow));
    // Each literal name is also tried in the other case.
    assertEquals(2 + 2, Faults.count(Call.STAT, narrow));
    Glob pruned = Glob.ant(List.of("**/f7"), List.of("d0/**", "**/e1?/**"));
    Executable wide = () -> assertEquals(8, glob(pruned).size());
    assertEquals(1 + 4 + 8, Faults.count(Call.OPEN, wide));
    assertEquals(0, Faults.count(Call.STAT, wide));
    assertEquals(
        4 + 8 + 8, Faults.count(Call.STAT, () -> FILES.scan(dir, SORTED.withGlob(pruned))));
    assertTrue(allocatedBy(wide) < 10_000);
  }

  @Test
  @Tag("process")
  void theCommandListsEscapesAndRefuses() throws Exception {
    touchAll("a.c b.c c.c d\n.c");
    Files.writeString(dir.resolve(".gitignore"), "c.c");
    List<String> command = List.of(Child.JAVA, "-jar", Child.JAR, "glob");
    assertEquals(
        "a.c\nd\\u000A.c\n",
        Child.run(dir, command, ".", "*.c", "--exclude", "b*", "--gitignore").succeeded());
    assertEquals("a.c\0d\n.c\0", Child.run(dir, command, "-0", ".", "a*", "d*").succeeded());
    assertContains(Child.run(dir, command, "--bazel", ".", "a**").failed(), "at index 1: a**");
    assertContains(Child.run(dir, command, "absent", "*").failed(), "No such file");
    assertEquals(2, Child.run(dir, command, ".").status());
  }
}
