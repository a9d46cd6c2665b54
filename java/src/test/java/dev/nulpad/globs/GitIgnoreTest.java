package dev.nulpad.globs;

import static dev.nulpad.support.Git.ALL;
import static dev.nulpad.support.Git.IGNORING;
import static dev.nulpad.support.Git.assertAgrees;
import static dev.nulpad.support.Git.touchAll;
import static dev.nulpad.support.Support.FILES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.support.Git;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ignore rules where there are links, false repositories, odd lines and interrupts. */
@Tag("unix")
@Tag("any-jvm")
class GitIgnoreTest {
  private static final ScanOptions FOLLOWING = IGNORING.withFollowLinks(true);

  @TempDir Path dir;

  private static void link(Path root, String... links) throws IOException {
    for (String link : links) {
      Support.link(root.resolve(link.split(" ")[0]), Path.of(link.split(" ")[1]));
    }
  }

  private static void assertFollowing(Path root, String paths) throws IOException {
    List<String> expected = List.of(paths.split(" "));
    assertEquals(expected, FILES.glob(root.toString(), ALL, true));
    assertEquals(expected, Git.files(FILES.scan(root, FOLLOWING)));
    assertEquals(expected, Git.walked(root, FOLLOWING));
  }

  @Test
  void whatIsIgnoredUnderItsOwnNameIsNotListedUnderAnother() throws Exception {
    String files = "conf/secret.env conf/a conf/b conf/t.o build/x build/kept app/main";
    Git.create(dir, "", files, ".gitignore", "/conf/secret.env", "build/", "/current/b", "*.o");
    Git.run(dir, "add -f build/kept conf/t.o");
    link(dir, "current conf", "out build", "key conf/secret.env", "store .git", "head .git/HEAD");
    link(dir, "app/conf ../current", "app/key " + dir.resolve("key"), "app/x ../out/x");
    assertAgrees(dir, "without following");
    assertFollowing(
        dir,
        "app/conf/a app/conf/b app/conf/t.o app/main build/kept conf/a conf/b conf/t.o current/a"
            + " current/t.o out/kept");
    assertFollowing(dir.resolve("app"), "conf/a conf/b conf/t.o main");
    assertFollowing(dir.resolve("current"), "a b t.o");
    Glob literal = Glob.ant(List.of("current/secret.env", "current/a", "key"), List.of());
    assertEquals(List.of("current/a"), FILES.glob(dir.toString(), literal, true));
  }

  @Test
  void aFollowedLinkCountsAsADirectory() throws Exception {
    Path top = Git.create(dir.resolve("top"), "", "a", ".gitignore", "node_modules/");
    touchAll(dir, "store/module.js");
    link(top, "node_modules ../store", "other ../store");
    assertEquals(List.of("a", "node_modules", "other"), assertAgrees(top, "to git it is a file"));
    assertFollowing(top, "a other/module.js");
    Git.run(top, "add node_modules");
    assertFollowing(top, "a other/module.js");
  }

  @Test
  void aLinkOutOfTheTreeMeetsTheRulesOfWhereItLeads() throws Exception {
    Path other = Git.create(dir.resolve("other"), "", "sub/a sub/b.key sub/t.key", "*.key");
    Git.run(other, "add -f sub/t.key");
    touchAll(dir, "plain/conf/a plain/conf/secret");
    Path plain = dir.resolve("plain");
    Files.write(plain.resolve(".gitignore"), List.of(".gitignore", "/conf/secret"));
    link(plain, "far ../other/sub", "far2 ../other/sub", "key ../other/sub/b.key", "near conf");
    assertFollowing(plain, "conf/a far/a far/t.key far2/a far2/t.key near/a");
  }

  @Test
  void onlyWhatGitTakesForARepositoryIsOne() throws Exception {
    Git.create(
        dir, "", "no-objects/.git/refs/x bad-head/.git/objects/x bad-head/.git/refs/x", "*.o");
    List<String> names =
        List.of("empty", "blank", "stale", "text", "pipe", "dangling", "no-objects", "bad-head");
    for (String name : names) {
      touchAll(dir, name + "/a.o " + name + "/a.c");
    }
    Files.createDirectory(dir.resolve("empty/.git"));
    Files.writeString(dir.resolve("blank/.git"), "");
    Files.writeString(dir.resolve("stale/.git"), "gitdir: ../gone\n");
    Files.writeString(dir.resolve("text/.git"), "gitdir: \0\n");
    Support.mkfifo(dir + "/pipe/.git");
    link(dir, "dangling/.git gone");
    Files.writeString(dir.resolve("no-objects/.git/HEAD"), "ref: refs/heads/main\n");
    Files.writeString(dir.resolve("bad-head/.git/HEAD"), "main\n");
    Git.run(dir, "init -q --template= --separate-git-dir=.git/elsewhere real");
    Files.writeString(dir.resolve("real/.git"), "gitdir: ../.git/elsewhere\r\n");
    touchAll(dir, "real/a.o");
    assertEquals(
        List.of("real/a.o"),
        assertAgrees(dir, "").stream().filter(path -> path.endsWith(".o")).toList());
    for (String name : names) {
      assertEquals(List.of("a.c"), FILES.glob(dir + "/" + name, ALL, true), name);
    }
  }

  @Test
  void oddLinesMeanWhatTheyMeanToGit() throws Exception {
    Git.create(dir, "", "\t \t\t \f \r a a\t a\r x/y/a x/a ! # \\");
    Support.touch(dir, " ");
    for (String line :
        List.of(
            "\t",
            "\t ",
            "\t\t",
            "\f",
            " ",
            "\\ ",
            "a\t",
            "\r\r",
            "a\r\0",
            "a\0b",
            "!",
            "/",
            "\\",
            "\\\\",
            "**\\/a",
            "x/**\\/a",
            "***/a",
            "x//a",
            "x/**/",
            "[\t]")) {
      Files.writeString(dir.resolve(".gitignore"), line + "\n");
      List<String> listed = assertAgrees(dir, "<" + line + ">");
      assertFalse(line.equals("\t") && listed.contains("\t"));
    }
  }

  @Test
  void aFileMeansWhatItMeansToGitHoweverItWasSaved() throws Exception {
    Git.create(dir, "", "a.log keep.log build/x z.o");
    String text = "*.log\n!keep.log\n\nbuild/\n*.o\n";
    for (String saved :
        List.of(
            text.replace("\n", "\r\n"),
            text.replace("\n", "\r"),
            text.replace("\n", "  \r\n"),
            "\uFEFF" + text,
            text.strip())) {
      for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE)) {
        Files.writeString(dir.resolve(".gitignore"), saved, charset);
        assertAgrees(dir, charset + " " + saved);
      }
    }
  }

  @Test
  void anInterruptWhileAnIgnoreFileIsReadEndsTheCall() throws Exception {
    Git.create(dir, "", "sub/a", "*.o");
    Files.writeString(dir.resolve("sub/.gitignore"), "#".repeat(1 << 20));
    Thread caller = Thread.currentThread();
    // The moment of the interrupt sweeps through the call. A result must be whole.
    for (long delay = 0; delay < 4_000_000; delay += 40_000) {
      long due = System.nanoTime() + delay;
      Thread other =
          new Thread(
              () -> {
                while (System.nanoTime() < due) {
                  Thread.onSpinWait();
                }
                caller.interrupt();
              });
      other.start();
      try {
        Tree tree = FILES.withThreads(1).scan(dir, IGNORING);
        assertEquals(List.of(), tree.errors());
        assertEquals(4, tree.size());
      } catch (InterruptedIOException expected) {
        assertTrue(caller.isInterrupted());
      } finally {
        while (other.isAlive()) {
          Thread.yield();
        }
        Thread.interrupted();
      }
    }
    caller.interrupt();
    assertThrows(InterruptedIOException.class, () -> FILES.scan(dir, IGNORING));
    assertTrue(Thread.interrupted());
  }
}
