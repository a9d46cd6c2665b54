package dev.nulpad.trees;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.StatBatch;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Directories are removed while a call has them open. File systems differ in what they then say.
 */
@Tag("process")
public class VanishingTest {
  /** Helper threads lead to a second pass, which would hide a failure of the first. */
  private static final NativeFiles ALONE = FILES.withThreads(1);

  private static final ScanOptions THOROUGH =
      ScanOptions.defaults().withFollowLinks(true).withGitignore(true);

  @TempDir Path dir;

  private int roots;

  enum Removal {
    /** Names in a removed directory give ENOENT. */
    LOCAL,
    /** It and the names in it give ESTALE. */
    THROUGH_FUSE,
    /** It gives ENOENT itself. */
    BEHIND_FUSE
  }

  /** One root, as the call sees it, as it is stored, and as it is removed. */
  private record Root(Path seen, Path stored, Path removed) {}

  private interface Job {
    /** Makes a call on a root, and checks what came of it. */
    void run(NativeFiles files, Path root) throws IOException;
  }

  /** {@code victim} is the part of the root that goes. */
  private record Case(String victim, Job job) {}

  private static List<Case> cases() {
    Job deleteTreesBelow =
        (files, root) -> {
          files.deleteTreesBelow(root.toString());
          assertTrue(Files.notExists(root) || rawNames(root).isEmpty());
        };
    Job sync =
        (files, root) -> {
          files.syncTree(root.toString(), Layout.builder().emptyFile("kept").build());
          assertEquals(Set.of("kept"), rawNames(root));
        };
    Job scan =
        (files, root) -> {
          Tree tree = files.scan(root.toString(), THOROUGH);
          assertEquals(List.of(), tree.errors());
          assertTrue(Support.paths(tree).contains("kept"));
        };
    Job walk =
        (files, root) -> {
          List<String> seen = new ArrayList<>();
          files.walk(root, (path, type, stat) -> seen.add(path) ? Action.CONTINUE : null);
          assertTrue(seen.contains("kept"));
        };
    Job glob =
        (files, root) ->
            assertTrue(
                files.glob(root.toString(), Glob.bazel(List.of("**"), List.of())).contains("kept"));
    return List.of(
        new Case("", VanishingTest::deleteTree),
        new Case("t", VanishingTest::deleteTree),
        new Case("", deleteTreesBelow),
        new Case("t", deleteTreesBelow),
        new Case("t", sync),
        new Case("t", scan),
        new Case("t", walk),
        new Case("t", glob));
  }

  private void on(Removal removal, ThrowingConsumer<Path> body) throws Throwable {
    Mounts.with(dir, removal == Removal.LOCAL ? "tmpfs size=64m" : "fuse", body);
  }

  /** Each has a new name, which the kernel has not cached. */
  private Root newRoot(Removal removal, Path mount, List<String> files) throws IOException {
    String name = "root" + roots++;
    Path seen = mount.resolve(name);
    Path stored = removal == Removal.LOCAL ? seen : dir.resolve("backing").resolve(name);
    touch(stored, "kept");
    for (String file : files) {
      touch(stored, file);
    }
    return new Root(seen, stored, removal == Removal.BEHIND_FUSE ? stored : seen);
  }

  @ParameterizedTest
  @EnumSource
  void beforeEachSystemCall(Removal removal) throws Throwable {
    List<Case> cases = new ArrayList<>(cases());
    cases.add(new Case("t", VanishingTest::statAll));
    sweep(removal, cases, List.of("t/a", "t/d/b", "t/d/c", "t/d/e"));
  }

  /** A directory's identity is read when it is closed, 12 levels up. */
  @Test
  void beforeEachSystemCallOfADeepDelete() throws Throwable {
    List<Case> cases = List.of(new Case("t", VanishingTest::deleteTree));
    sweep(Removal.BEHIND_FUSE, cases, List.of("t/" + "d/".repeat(14) + "a"));
  }

  private void sweep(Removal removal, List<Case> cases, List<String> files) throws Throwable {
    on(
        removal,
        mount -> {
          for (Case each : cases) {
            Path undisturbed = newRoot(removal, mount, files).seen;
            int calls = Faults.count(Call.ANY, () -> each.job.run(ALONE, undisturbed));
            for (int moment = 0; moment < calls; moment++) {
              Root root = newRoot(removal, mount, files);
              Faults.interleave(
                  Call.ANY,
                  moment,
                  () -> each.job.run(ALONE, root.seen),
                  () -> ALONE.deleteTree(root.removed.resolve(each.victim)));
            }
          }
        });
  }

  private static void deleteTree(NativeFiles files, Path root) throws IOException {
    files.deleteTree(root);
    assertFalse(Files.exists(root));
  }

  private static void statAll(NativeFiles files, Path root) throws IOException {
    StatBatch batch = files.statAll(List.of(root + "/t/d/b", root + "/t/d/c", root + "/t/d/e"));
    for (int index = 0; index < batch.size(); index++) {
      Errno error = batch.error(index);
      assertTrue(error == null || error == Errno.ENOENT, () -> "Gave " + error);
    }
  }

  /** For both back ends. The deep tree has levels that are closed and must be found again. */
  @ParameterizedTest
  @EnumSource
  void atAProgressReport(Removal removal) throws Throwable {
    on(
        removal,
        mount -> {
          for (Case each : cases()) {
            for (boolean isDeep : List.of(false, true)) {
              Root root = newRoot(removal, mount, List.of());
              if (isDeep) {
                deepTree(root.stored.resolve("t"), 40);
              } else {
                wideTree(root.stored.resolve("t"), 2, 70);
              }
              Remover remover = new Remover(root.removed.resolve(each.victim));
              each.job.run(ALONE.withProgress(remover), root.seen);
              assertTrue(remover.hasRemoved);
            }
          }
        });
  }

  /** Strikes once, when the call is well inside the tree. */
  private static final class Remover implements LongConsumer {
    private final Path victim;
    private int reports;
    private boolean hasRemoved;

    Remover(Path victim) {
      this.victim = victim;
    }

    @Override
    public void accept(long done) {
      // A sync does not count what it removes.
      if (!hasRemoved && (done >= 30 || ++reports == 30)) {
        hasRemoved = true;
        try {
          ALONE.deleteTree(victim);
        } catch (IOException failure) {
          throw new UncheckedIOException(failure);
        }
      }
    }
  }

  @Test
  void whatIsStaleButStillThereIsAnError() throws Throwable {
    touch(dir, "t/file");
    Faults.run(
        () -> {
          Faults.failWith(Errno.ESTALE, Call.UNLINK, 1, Faults.ALWAYS);
          assertErrno(Errno.ESTALE, () -> ALONE.deleteTree(dir + "/t"));
          assertErrno(Errno.ESTALE, () -> ALONE.deleteTreesBelow(dir + "/t"));
          assertErrno(Errno.ESTALE, () -> ALONE.syncTree(dir + "/t", Layout.builder().build()));
          Faults.failWith(Errno.ESTALE, Call.OPEN, 1, 1);
          assertEquals(List.of(Errno.ESTALE), errnos(ALONE.scan(dir)));
        });
    assertEquals(Set.of("file"), rawNames(dir.resolve("t")));
  }

  /** With such an ending, the kernel calls a dangling link or a file absent. */
  @ParameterizedTest
  @ValueSource(strings = {"link/", "link//", "link/.", "link/.//./", "file/", "file/."})
  void aRootIsNotTakenForGoneBecauseOfItsEnding(String name) throws Throwable {
    touch(dir, "file");
    Files.createSymbolicLink(dir.resolve("link"), Path.of("nowhere"));
    String root = dir + "/" + name;
    for (Executable delete :
        List.<Executable>of(() -> ALONE.deleteTree(root), () -> ALONE.deleteTreesBelow(root))) {
      Faults.run(
          () -> {
            Faults.failWith(Errno.ESTALE, Call.ANY, 0, 1);
            assertErrno(Errno.ESTALE, delete);
          });
    }
    assertEquals(Set.of("file", "link"), rawNames(dir));
  }

  @Test
  void aDeleteOutlastsThreeStalePasses() throws Throwable {
    touch(dir, "t/file");
    Faults.run(
        () -> {
          Faults.failWith(Errno.ESTALE, Call.UNLINK, 0, 3);
          ALONE.deleteTreesBelow(dir + "/t");
          assertEquals(3, Faults.fired());
        });
    assertEquals(Set.of(), rawNames(dir.resolve("t")));
  }

  @Test
  void aLookupThatIsItselfStaleIsMadeAgain() throws Throwable {
    Faults.run(
        () -> {
          // The delete's own look at its root, and two of those that follow.
          Faults.failWith(Errno.ESTALE, Call.ANY, 0, 3);
          ALONE.deleteTree(dir + "/gone");
          assertEquals(3, Faults.fired());
          Faults.failWith(Errno.ESTALE, Call.ANY, 0, Faults.ALWAYS);
          assertErrno(Errno.ESTALE, () -> ALONE.deleteTree(dir + "/gone"));
        });
  }

  @Test
  void anIgnoreFileThatGoesWhileItIsReadDoesNotHideItsDirectory() throws Throwable {
    touch(dir, "t/file");
    Path ignoreFile = Path.of(touch(dir, "t/.gitignore"));
    Faults.interleave(
        Call.READ,
        0,
        () -> {
          Faults.failWith(Errno.ESTALE, Call.READ, 0, 1);
          assertEquals(List.of(Errno.ESTALE), errnos(ALONE.scan(dir, THOROUGH)));
        },
        () -> Files.delete(ignoreFile));
  }

  private static List<Errno> errnos(Tree tree) {
    return tree.errors().stream().map(Errno::of).toList();
  }
}
