package dev.nulpad.globs;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Git.ALL;
import static dev.nulpad.support.Git.IGNORING;
import static dev.nulpad.support.Git.assertAgrees;
import static dev.nulpad.support.Git.touchAll;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Git;
import dev.nulpad.support.Patterns;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tracked files are never ignored, in every form of index and of repository. */
@Tag("unix")
@Tag("any-jvm")
class GitIndexTest {
  private static final String TRACKED = "a.o build/a.c build/deep/er/b.c build.o src/a.c src/t.o";
  private static final String UNTRACKED =
      "b.o build/b.c build/deep/c.c build/x/d.c src/u.o src/n.c";

  @TempDir Path dir;

  private static Path repository(Path top, String options) throws Exception {
    Git.create(top, options, TRACKED, "*.o", "build/");
    Git.run(top, "add -f .");
    touchAll(top, UNTRACKED);
    return top;
  }

  private static byte[] index(Path top) throws IOException {
    return Files.readAllBytes(top.resolve(".git/index"));
  }

  private static boolean hasExtension(Path top, String name) throws IOException {
    return new String(index(top), ISO_8859_1).contains(name);
  }

  /** Gives the SHA-1 index a new body, with the right checksum. */
  private static void rewrite(Path top, byte[] body) throws Exception {
    byte[] checksum = MessageDigest.getInstance("SHA-1").digest(body);
    Files.write(
        top.resolve(".git/index"),
        ByteBuffer.allocate(body.length + 20).put(body).put(checksum).array());
  }

  private static byte[] body(Path top, String ending) throws IOException {
    String whole = new String(index(top), ISO_8859_1);
    return (whole.substring(0, whole.length() - 20) + ending).getBytes(ISO_8859_1);
  }

  private void assertRefused(Path top, Errno errno, String cause) throws IOException {
    FileSystemException error = assertErrno(errno, () -> FILES.glob(dir.toString(), ALL, true));
    assertEquals(top.resolve(".git/index").toString(), error.getFile());
    assertContains(error.getMessage(), "git index", cause);
    Tree tree = FILES.scan(dir, IGNORING);
    assertEquals(List.of(errno), tree.errors().stream().map(Errno::of).toList());
    assertEquals(List.of(), Git.files(tree));
    assertErrno(errno, () -> Git.walked(dir, IGNORING));
    assertErrno(errno, () -> FILES.glob(top + "/src", ALL, true));
  }

  @ParameterizedTest
  @CsvSource({"sha1,2", "sha1,3", "sha1,4", "sha256,2", "sha256,4"})
  void everyVersionAndHashIsRead(String hash, int version) throws Exception {
    repository(dir, "--object-format=" + hash);
    if (version > 2) {
      Git.run(dir, "add -f --intent-to-add build/x/d.c");
    }
    Git.run(dir, "update-index --index-version " + version);
    assertEquals(version, index(dir)[7]);
    List<String> listed = assertAgrees(dir, "whole");
    assertTrue(listed.containsAll(List.of(TRACKED.split(" "))));
    assertEquals(version > 2, listed.contains("build/x/d.c"));
    assertEquals(List.of("er/b.c"), assertAgrees(dir.resolve("build/deep"), "in an ignored one"));
    assertEquals(List.of("a.c", "n.c", "t.o"), assertAgrees(dir.resolve("src"), "below the top"));
    assertEquals(
        List.of("build/a.c"),
        FILES.glob(dir.toString(), Glob.ant(List.of("build/a.c", "build/b.c"), List.of()), true));

    Git.run(dir, "config splitIndex.maxPercentChange 100", "update-index --split-index");
    Files.writeString(dir.resolve("src/t.o"), "changed");
    Git.run(dir, "rm -qf --cached build/a.c", "add -f b.o src/t.o src/u.o");
    assertTrue(hasExtension(dir, "link"));
    listed = assertAgrees(dir, "split");
    assertTrue(listed.containsAll(List.of("a.o", "b.o", "src/t.o", "src/u.o")));
    assertFalse(listed.contains("build/a.c"));

    byte[] skipsHash = index(dir);
    Arrays.fill(
        skipsHash, skipsHash.length - (hash.equals("sha1") ? 20 : 32), skipsHash.length, (byte) 0);
    Files.write(dir.resolve(".git/index"), skipsHash);
    assertEquals(listed, assertAgrees(dir, "a zero checksum"));
  }

  @ParameterizedTest
  @CsvSource({"1,2", "2,4"})
  void generatedIndexesAgreeWithGit(int seed, int version) throws Exception {
    Random random = new Random(seed);
    Path top = dir.resolve("top");
    List<Path> directories = Patterns.tree(top, random, true);
    Git.run(top, "init -q --template=", "config splitIndex.maxPercentChange 100");
    List<String> all = Git.listed(top);
    for (int round = 0; round < 10; round++) {
      for (String change : List.of("--add", "--force-remove")) {
        List<String> command = new ArrayList<>(List.of("update-index", change, "--"));
        all.stream().filter(path -> random.nextInt(3) == 0).forEach(command::add);
        Git.attempt(top, command).succeeded();
      }
      if (round == 2) {
        Git.run(top, "update-index --index-version " + version + " --split-index");
      }
      List<String> lines = Patterns.some(random, 2, () -> GlobPeersTest.ignoreLine(random));
      Files.write(directories.get(1 + random.nextInt(3)).resolve(".gitignore"), lines);
      Files.write(top.resolve(".gitignore"), List.of(Patterns.pick(random, "* a* *b */ /*/*")));
      assertAgrees(top, "round " + round);
      assertAgrees(directories.get(1 + random.nextInt(6)), "round " + round);
    }
  }

  /** These paths outgrow the length field, and the index outgrows the reader's window. */
  @ParameterizedTest
  @CsvSource({"2", "4"})
  void longPathsAndConflictStagesAreRead(int version) throws Exception {
    repository(dir, "");
    String blob = " " + Git.run(dir, "hash-object a.o").trim() + " ";
    List<String> lines = new ArrayList<>();
    for (int stage = 1; stage <= 3; stage++) {
      lines.add("100644" + blob + stage + "\tsrc/u.o");
    }
    for (int index = 0; index < 3000; index++) {
      lines.add(
          "100644" + blob + "0\tbuild/" + (index < 40 ? "long/".repeat(800 + index) : "") + index);
    }
    Files.write(dir.resolve(".git/lines"), lines);
    Child.run(dir, "sh", "-c", "git --git-dir=.git update-index --index-info <.git/lines")
        .succeeded();
    Git.run(dir, "-c index.threads=4 update-index --index-version " + version);
    touchAll(dir, "build/2999 build/3000");
    assertTrue(assertAgrees(dir, "").containsAll(List.of("src/u.o", "build/2999", "src/t.o")));
  }

  @Test
  void aSparseIndexIsRead() throws Exception {
    Git.create(dir, "", TRACKED, "*.o", "build/");
    Git.run(dir, "add -f .", "commit -qm Start", "sparse-checkout set --cone --sparse-index src");
    assertTrue(hasExtension(dir, "sdir"));
    touchAll(dir, "src/u.o build/new.c");
    assertEquals(
        List.of(".gitignore", "a.o", "build.o", "src/a.c", "src/t.o"), assertAgrees(dir, ""));
  }

  @Test
  void eachRepositoryAndWorkTreeHasItsOwnIndex() throws Exception {
    Path top = repository(dir.resolve("top"), "");
    Git.run(repository(dir.resolve("library"), ""), "commit -qm Start");
    Git.run(top, "submodule -q add -f ../library build/module", "commit -qm Start");
    Git.run(top, "worktree add -q ../linked");
    touchAll(top, "build/module/new.c build/module/new.o");
    repository(top.resolve("nested"), "--object-format=sha256");
    repository(top.resolve("build/ignored"), "");
    // The outer repository tracks files here, so git looks past this one.
    Git.run(top.resolve("src"), "init -q --template=");
    List<String> listed = assertAgrees(top, "top");
    assertTrue(listed.containsAll(List.of("build/module/a.o", "build/module/new.c", "nested/a.o")));
    assertAgrees(top.resolve("build/module/build"), "in a submodule");
    assertAgrees(top.resolve("build/ignored"), "an ignored repository");

    Path linked = dir.resolve("linked");
    touchAll(linked, UNTRACKED + " build/module/stray.c");
    Git.run(linked, "add -f b.o", "rm -q --cached a.o");
    listed = assertAgrees(linked, "linked");
    assertTrue(listed.contains("b.o") && !listed.contains("a.o"));
  }

  @Test
  void onlyOptionalExtensionsMayBeUnknown() throws Exception {
    Path top = repository(dir.resolve("top"), "");
    byte[] mandatory = body(top, "news\0\0\0\2hi");
    rewrite(top, body(top, "NEWS\0\0\0\2hi"));
    assertTrue(FILES.glob(top.toString(), ALL, true).containsAll(List.of(TRACKED.split(" "))));
    assertEquals(0, Git.attempt(top, List.of("ls-files")).status());
    rewrite(top, mandatory);
    assertRefused(top, Errno.ENOTSUP, "unknown extension 'news'");
    assertEquals(128, Git.attempt(top, List.of("ls-files")).status());
  }

  @Test
  void aDamagedIndexIsAnErrorThatNamesTheCause() throws Exception {
    Path top = repository(dir.resolve("top"), "");
    Path file = top.resolve(".git/index");
    String whole = new String(index(top), ISO_8859_1);
    String body = new String(body(top, ""), ISO_8859_1);
    Files.writeString(file, whole.replace("src/t.o", "src/u.o"), ISO_8859_1);
    assertRefused(top, Errno.EBADMSG, "checksum");
    for (int length : new int[] {0, 31, whole.length() / 2, whole.length() - 1}) {
      Files.writeString(file, whole.substring(0, length), ISO_8859_1);
      assertRefused(top, Errno.EBADMSG, "ends too early");
    }
    rewrite(top, body.replace("src/t.o", "aaa/t.o").getBytes(ISO_8859_1));
    assertRefused(top, Errno.EBADMSG, "out of order");
    rewrite(top, body.replace("DIRC\0\0\0\2", "DIRC\0\0\0\5").getBytes(ISO_8859_1));
    assertRefused(top, Errno.ENOTSUP, "version 5");
    rewrite(top, (body + "link\0\0\0\24" + "x".repeat(20)).getBytes(ISO_8859_1));
    assertRefused(top, Errno.EBADMSG, "sharedindex." + "78".repeat(20) + " is missing");
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength((512 << 20) + 1);
    }
    assertRefused(top, Errno.EFBIG, "512 MiB");
    Files.delete(file);
    Support.mkfifo(file.toString());
    assertRefused(top, Errno.EBADMSG, "not a regular file");
  }

  @Test
  void aDirectoryWithNothingTrackedIsNotOpened() throws Throwable {
    repository(dir, "");
    int before = Faults.count(Call.OPEN, () -> FILES.glob(dir.toString(), ALL, true));
    touchAll(dir, "src/build/a/b build/y/z");
    assertEquals(before, Faults.count(Call.OPEN, () -> FILES.glob(dir.toString(), ALL, true)));
  }

  @Test
  void helperThreadsGetTheirAnswersAndStopWithTheCall() throws Exception {
    Path template = repository(dir.resolve("template"), "");
    for (int copy = 0; copy < 40; copy++) {
      FILES.copyTree(template.toString(), dir + "/copy" + copy);
    }
    NativeFiles many = FILES.withThreads(4);
    assertEquals(41 * Git.listed(template).size(), many.glob(dir.toString(), ALL, true).size());
    ScanOptions failing =
        IGNORING.withProgress(
            done -> {
              if (done > 200) {
                throw new ArithmeticException();
              }
            });
    assertThrows(ArithmeticException.class, () -> many.scan(dir, failing));
  }

  @Test
  void aRememberedIndexHidesNoChangeAndNoDamage() throws Exception {
    Path changed = repository(dir.resolve("changed"), "");
    Path damaged = repository(dir.resolve("damaged"), "");
    // Newer ones are not remembered.
    Thread.sleep(3100);
    for (int round = 0; round < 2; round++) {
      Git.assertAgrees(changed, "as it was");
      Git.assertAgrees(damaged, "as it was");
    }
    Git.run(changed, "add -f b.o");
    assertTrue(Git.assertAgrees(changed, "with another file").contains("b.o"));

    String text = new String(index(damaged), ISO_8859_1);
    Files.write(damaged.resolve(".git/index"), text.replace("t.o", "u.o").getBytes(ISO_8859_1));
    assertErrno(Errno.EBADMSG, () -> FILES.glob(damaged.toString(), ALL, true));
  }
}
