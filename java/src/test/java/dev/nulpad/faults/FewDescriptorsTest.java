package dev.nulpad.faults;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Child;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every tree call on a deep tree, with hardly more descriptors than the JVM needs. */
@Tag("process")
@Tag("concurrent")
class FewDescriptorsTest {
  private static final int LEVELS = 40;

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({"native, 64", "nio, 32", "nio, 128"})
  void everyEntryIsReached(String backend, int limit) throws Throwable {
    withOwnMounts(
        () -> {
          mount(dir, dir.resolve("near"), 0);
          mount(dir, dir.resolve("far"), 0);
          for (int branch = 0; branch < 4; branch++) {
            deepTree(dir.resolve("near/tree/" + branch), LEVELS);
          }
          Child.scenario(
              dir,
              FewDescriptorsTest.class,
              "everyCall",
              "sh",
              "-c",
              "ulimit -n " + limit + " && exec \"$@\"",
              "sh",
              Child.JAVA,
              "-XX:TieredStopAtLevel=1",
              "-Dnulpad.backend=" + backend);
        });
  }

  static void everyCall(Path dir) throws IOException {
    String tree = dir + "/near/tree";
    String copy = dir + "/near/copy";
    String far = dir + "/far/moved";
    int entries = 4 * (1 + 3 * LEVELS);
    for (NativeFiles files : List.of(FILES.withThreads(1), FILES.withThreads(64))) {
      assertWhole(entries, files.scan(tree, ScanOptions.defaults().withGitignore(true)));
      AtomicInteger visits = new AtomicInteger();
      files.walk(tree, (path, type, stat) -> visits.incrementAndGet() > 0 ? Action.CONTINUE : null);
      assertEquals(entries, visits.get());
      List<String> leaves = files.glob(tree, Glob.ant(List.of("**"), List.of()));
      assertEquals(4 * 2 * LEVELS, leaves.size());
      files.copyTree(tree, copy);
      files.copyTree(tree, copy, REPLACE_EXISTING, COPY_ATTRIBUTES);
      files.move(copy, far);
      assertWhole(entries, files.scan(far));
      Layout.Builder layout = Layout.builder();
      leaves.forEach(leaf -> layout.copy(leaf, tree + "/" + leaf));
      assertEquals(entries, files.syncTree(far, layout.build()).kept());
      files.syncTree(copy, layout.build());
      assertWhole(entries, files.scan(copy));
      files.syncTree(far, Layout.builder().emptyFile("0/d/d/only").build());
      assertWhole(4, files.scan(far));
      files.deleteTree(copy);
      files.deleteTreesBelow(dir + "/far");
      assertFalse(files.exists(copy) || files.exists(far));
    }
  }

  private static void assertWhole(int entries, Tree tree) {
    assertEquals(List.of(entries, List.of()), List.of(tree.size(), tree.errors()));
  }
}
