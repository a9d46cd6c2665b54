package dev.nulpad.trees;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.onThread;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.randomTree;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.sized;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.wideTree;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Errno;
import dev.nulpad.Layout;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Probe;
import dev.nulpad.support.Support;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("filesystem")
@Tag("any-jvm")
class DeleteTest {
  private static final long BIND = 4096;

  @TempDir Path dir;

  @Test
  @Tag("unix")
  void aRootThatIsSpelledThroughALinkInsideItGoes() throws IOException {
    touch(dir, "a/c/file");
    Files.createSymbolicLink(dir.resolve("a/c/a"), Path.of(".."));
    FILES.deleteTree(dir + "/a/c/a/c");
    assertEquals(Set.of(), Support.rawNames(dir.resolve("a")));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 8})
  void randomTreesGoAndNothingElse(int threads) throws IOException {
    touch(dir, "keep/file");
    Map<String, String> before = snapshot(dir);
    randomTree(dir.resolve("out"), new Random(threads), sized(2500));
    deepTree(dir.resolve("out/deep"), sized(70));
    Files.createSymbolicLink(dir.resolve("out/l"), Path.of("../keep"));
    Files.createSymbolicLink(dir.resolve("out/dangling"), Path.of("nowhere"));
    FILES.withThreads(threads).deleteTree(dir + "/out");
    assertEquals(before, snapshot(dir));
    wideTree(dir.resolve("out"), 3, sized(500));
    FILES.withThreads(threads).deleteTreesBelow(dir + "/out/");
    assertEquals(Set.of(), rawNames(dir.resolve("out")));
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  void aLinkAsTheRootIsNeverFollowed() throws IOException {
    touch(dir, "keep/file");
    for (String ending : List.of("", "/", "//")) {
      Support.link(dir.resolve("link"), Path.of("keep"));
      assertThrows(
          NotDirectoryException.class, () -> FILES.deleteTreesBelow(dir + "/link" + ending));
      assertThrows(
          NotDirectoryException.class, () -> FILES.deleteTreesBelow(dir + "/link/." + ending));
      assertErrno(Errno.EINVAL, () -> FILES.deleteTree(dir + "/link/." + ending));
      FILES.deleteTree(dir + "/link" + ending);
      assertEquals(Set.of("keep", "keep/file"), snapshot(dir).keySet());
    }
  }

  @Test
  void filesAbsenceAndDots() throws IOException {
    String file = touch(dir, "a/b/file");
    FILES.deleteTree(dir + "/none");
    FILES.deleteTree(file + "/below");
    FILES.deleteTreesBelow(dir + "/none");
    assertErrno(Errno.EINVAL, () -> FILES.deleteTree(dir + "/a/b/.."));
    assertThrows(NotDirectoryException.class, () -> FILES.deleteTree(file + "/"));
    assertThrows(NotDirectoryException.class, () -> FILES.deleteTreesBelow(file));
    assertTrue(Files.exists(Path.of(file)));
    FILES.deleteTree(file);
    assertEquals(Set.of("a", "a/b"), snapshot(dir).keySet());
  }

  /** In a chroot, so that a broken guard could reach only the temporary directory. */
  @Test
  void theRootAndTheEmptyStringAreRefused() throws Throwable {
    touch(dir, "sub/marker-of-the-jail");
    Support.link(dir.resolve("up"), Path.of("/"));
    Map<String, String> before = snapshot(dir);
    assumeTrue(!Boolean.getBoolean("test.emulated"), "an emulator puts its own root in the way");
    Errno.EINVAL.code();
    onThread(
        () -> {
          assumeTrue(Probe.chroot(dir.toString()) == 0, "chroot needs root");
          assertEquals(Set.of("sub", "up"), Set.of(new File("/").list()));
          for (String root : List.of("/", "//", "/.", "/..", "/sub/..", "/up/sub/../", ".", "")) {
            assertContains(
                assertErrno(
                        Errno.EINVAL,
                        () -> FILES.withThreads(1).syncTree(root, Layout.builder().build()))
                    .getMessage(),
                "refusing");
            assertContains(
                assertErrno(Errno.EINVAL, () -> FILES.withThreads(1).deleteTree(root)).getMessage(),
                "refusing");
            assertContains(
                assertErrno(Errno.EINVAL, () -> FILES.withThreads(1).deleteTreesBelow(root))
                    .getMessage(),
                "refusing");
          }
        });
    assertEquals(before, snapshot(dir));
  }

  @Test
  void permissionsAreRepairedOnlyInsideTheTree() throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path keep = Path.of(touch(dir, "keep/file")).getParent();
          setMode(keep, 0500);
          for (int rootMode : new int[] {0, 0400, 0500, 0300}) {
            for (boolean keepRoot : new boolean[] {true, false}) {
              Path out = dir.resolve("out");
              for (int mode : new int[] {0, 0400, 0500, 0100, 0200}) {
                touch(out, "m" + mode + "/inner/file");
                Support.link(out.resolve("m" + mode + "/link"), keep);
                setMode(out.resolve("m" + mode + "/inner"), mode);
                setMode(out.resolve("m" + mode), mode);
              }
              setMode(out, rootMode);
              if (keepRoot) {
                FILES.deleteTreesBelow(out.toString());
                assertEquals(rootMode, mode(out));
                Files.delete(out);
              } else {
                FILES.deleteTree(out.toString());
              }
              assertEquals(Set.of("keep"), rawNames(dir));
            }
          }
          assertThrows(AccessDeniedException.class, () -> FILES.deleteTree(keep + "/file"));
          assertEquals(0500, mode(keep));
          setMode(keep, 0700);
        });
  }

  @Test
  @Tag("unix")
  void aFailureNamesItsEntryAndTheRestIsDeleted() throws Throwable {
    assumeTrue(Probe.uid() == 0, "another user's files need root");
    unprivileged(dir, () -> wideTree(dir.resolve("out"), 30, 50));
    String foreign = touch(dir, "out/d0/foreign/file");
    unprivileged(
        dir,
        () ->
            assertEquals(
                foreign,
                assertThrows(
                        AccessDeniedException.class,
                        () -> FILES.withThreads(3).deleteTree(dir + "/out"))
                    .getFile()));
    assertEquals(
        Set.of("out", "out/d0", "out/d0/foreign", "out/d0/foreign/file"), snapshot(dir).keySet());
  }

  @Test
  void aDirectorySwappedForALinkAtAnyMomentLeadsNowhere() throws Throwable {
    unprivileged(
        dir,
        () -> {
          Path keep = Path.of(touch(dir, "keep/file")).getParent();
          setMode(keep, 0500);
          Path victim = dir.resolve("out/victim");
          Executable build =
              () -> {
                touch(victim, "file");
                setMode(victim, 0200);
              };
          build.execute();
          Faults.run(() -> FILES.deleteTree(dir + "/out"));
          for (int calls = Faults.calls(), moment = 0; moment < calls; moment++) {
            build.execute();
            Path aside = dir.resolve("aside" + moment);
            Faults.interleave(
                Call.ANY,
                moment,
                () -> FILES.deleteTree(dir + "/out"),
                () -> {
                  if (Files.exists(victim)) {
                    Files.move(victim, aside);
                    Support.link(victim, keep);
                  }
                });
            assertFalse(Files.exists(dir.resolve("out")));
            assertEquals(List.of(0500, Set.of("file")), List.of(mode(keep), rawNames(keep)));
            FILES.deleteTree(aside.toString());
          }
          setMode(keep, 0700);
        });
  }

  @Test
  void entriesThatVanishAreNoError() throws Throwable {
    for (int moment = 0; moment < 12; moment++) {
      wideTree(dir.resolve("out"), 4, 3);
      Faults.interleave(
          Call.UNLINK,
          moment,
          () -> FILES.deleteTree(dir + "/out"),
          () -> FILES.deleteTree(dir + "/out"));
      assertEquals(Set.of(), rawNames(dir));
    }
  }

  @Test
  void noMountIsEnteredNotEvenABindOfTheSameFileSystem() throws Throwable {
    String kept = touch(dir, "keep/file");
    withOwnMounts(
        () -> {
          touch(dir, "out/file");
          mount(dir.resolve("keep"), dir.resolve("out/bound"), BIND);
          mount(dir, dir.resolve("out/sub/other"), 0);
          touch(dir, "out/sub/other/file");
          assertErrno(Errno.EBUSY, () -> FILES.deleteTree(dir + "/out"));
          assertErrno(Errno.EBUSY, () -> FILES.deleteTree(dir + "/out/bound"));
          assertEquals(
              Set.of("bound", "bound/file", "sub", "sub/other", "sub/other/file"),
              snapshot(dir.resolve("out")).keySet());
          FILES.deleteTreesBelow(dir + "/out/sub/other");
          assertEquals(Set.of(), rawNames(dir.resolve("out/sub/other")));
        });
    assertTrue(Files.exists(Path.of(kept)));
  }

  @Test
  void theParentOfALinksTargetIsNotEmptied() throws IOException {
    touch(dir, "keep/target/file");
    Support.link(
        Files.createDirectory(dir.resolve("base")).resolve("l"), dir.resolve("keep/target"));
    Map<String, String> before = snapshot(dir);
    for (String ending : List.of("..", "../", "../.", "..//./")) {
      assertErrno(Errno.EINVAL, () -> FILES.deleteTreesBelow(dir + "/base/l/" + ending));
      assertErrno(Errno.EINVAL, () -> FILES.deleteTree(dir + "/base/l/" + ending));
    }
    assertEquals(before, snapshot(dir));
  }

  /** As gVisor does. Without statx, the mount is read from /proc. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMountPointThatIsCalledNotEmptyIsNotEntered(boolean hasStatx) throws Throwable {
    touch(dir, "keep/file");
    withOwnMounts(
        () -> {
          mount(dir.resolve("keep"), dir.resolve("bound/in"), BIND);
          mount(dir, dir.resolve("other/in"), 0);
          touch(dir, "other/in/file");
          for (String root : List.of("bound", "other", "bound/in", "other/in")) {
            Faults.run(
                () -> {
                  Faults.failWith(Errno.ENOTEMPTY, Call.UNLINK, 0, Faults.ALWAYS);
                  Faults.failWith(Errno.ENOSYS, Call.STATX, 0, hasStatx ? 0 : Faults.ALWAYS);
                  assertErrno(Errno.EBUSY, () -> FILES.deleteTree(dir + "/" + root));
                });
          }
          assertEquals(Set.of("file"), rawNames(dir.resolve("other/in")));
        });
    assertEquals(Set.of("file"), rawNames(dir.resolve("keep")));
  }
}
