package dev.nulpad.faults;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.hex;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeChannel;
import dev.nulpad.NativeDirectory;
import dev.nulpad.ScanOptions;
import dev.nulpad.StatBatch;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Fails each system call of each operation in turn. */
@Tag("unix")
class FaultSweepTest {
  @TempDir Path dir;

  private interface Operation {
    Object run(String root) throws IOException;
  }

  private interface Effect {
    void run(String root) throws IOException;
  }

  private final Map<String, Operation> operations = new LinkedHashMap<>();

  private void effect(String name, Effect effect) {
    operations.put(
        name,
        root -> {
          effect.run(root);
          return "done";
        });
  }

  @TestFactory
  Stream<DynamicTest> eachCallFailsInTurn() {
    operations.put("stat", root -> FILES.stat(root + "/file").size());
    operations.put("exists", root -> FILES.exists(root + "/file"));
    operations.put("access", root -> FILES.access(root + "/file", AccessMode.READ));
    operations.put("readlink", root -> FILES.readlink(root + "/link"));
    operations.put("readdir", root -> Set.copyOf(FILES.readdir(root)));
    operations.put("readAllBytes", root -> hex(FILES.readAllBytes(root + "/file")));
    operations.put("mkdir", root -> FILES.mkdir(root + "/new", 0777));
    operations.put("remove", root -> FILES.remove(root + "/empty"));
    operations.put(
        "xattrs",
        root -> {
          FILES.setxattr(root + "/file", "user.a", bytes("a"));
          return hex(FILES.getxattr(root + "/file", "user.a"))
              + FILES.listxattr(root + "/file")
              + FILES.removexattr(root + "/file", "user.a");
        });
    operations.put(
        "channel",
        root -> {
          try (NativeDirectory directory = FILES.openDirectory(root);
              NativeChannel channel =
                  directory.newByteChannel("file", READ, WRITE, DELETE_ON_CLOSE)) {
            channel.write(ByteBuffer.allocate(9));
            channel.truncate(5).force();
            return channel.position(1).read(ByteBuffer.allocate(9));
          }
        });
    operations.put(
        "statAll",
        root -> {
          StatBatch batch =
              FILES.statAll(
                  List.of(root + "/file", root + "/link", root + "/tree/a", root + "/file"));
          for (int i = 0; i < batch.size(); i++) {
            if (batch.error(i) != null) {
              throw BackendChoice.engine()
                  .errnos()
                  .exception(batch.error(i).code(), ErrorContext.FILE, root, null);
            }
          }
          return batch.fileSize(0) + batch.fileSize(1) + batch.fileSize(2);
        });
    operations.put(
        "scan",
        root ->
            complete(
                FILES.scan(root, ScanOptions.defaults().withSorted(true).withFollowLinks(true))));
    operations.put(
        "walk",
        root -> {
          Set<String> seen = new HashSet<>();
          FILES.walk(root, (path, type, stat) -> seen.add(path) ? Action.CONTINUE : null);
          return seen;
        });
    effect("mkdirs", root -> FILES.mkdirs(root + "/x/y/z", 0777));
    effect("mkdirs that exist", root -> FILES.mkdirs(root + "/tree", 0777));
    effect(
        "names",
        root -> {
          FILES.mkfifo(root + "/pipe", 0600);
          FILES.unlink(root + "/pipe");
          FILES.rmdir(root + "/empty");
          FILES.link(root + "/file", root + "/hard");
          FILES.symlink("file", root + "/soft");
          FILES.rename(root + "/hard", root + "/moved");
          FILES.renameNoReplace(root + "/moved", root + "/again");
          FILES.renameExchange(root + "/again", root + "/soft");
        });
    effect(
        "attributes",
        root -> {
          FILES.chmod(root + "/file", 0600);
          FILES.chown(root + "/file", -1, -1);
          FILES.setTimesToNow(root + "/file");
          FILES.truncate(root + "/file", 2);
          FILES.fsync(root + "/file");
        });
    effect("write", root -> FILES.write(root + "/file", bytes("new")));
    effect("writeAtomically", root -> FILES.writeAtomically(root + "/file", bytes("new")));
    effect("copy", root -> FILES.copy(root + "/tree/a", root + "/file"));
    effect(
        "symlinkAll",
        root ->
            FILES.symlinkAll(
                List.of("a", "b", "c"),
                List.of(root + "/r/s/a", root + "/r/s/b", root + "/r/s/c")));
    operations.put("glob", root -> FILES.glob(root, Glob.ant(List.of("tree/**"), List.of()), true));
    effect(
        "copyFile",
        root ->
            FILES.copyFile(root + "/tree/a", root + "/file", REPLACE_EXISTING, COPY_ATTRIBUTES));
    effect(
        "copyTree",
        root ->
            FILES
                .withThreads(1)
                .copyTree(root + "/tree", root + "/empty", REPLACE_EXISTING, COPY_ATTRIBUTES));
    effect("move", root -> FILES.move(root + "/tree", root + "/file", REPLACE_EXISTING));
    effect(
        "syncTree",
        root ->
            FILES
                .withThreads(1)
                .syncTree(
                    root + "/tree",
                    Layout.builder()
                        .symlink("a/link", "x")
                        .copy("copy", root + "/file")
                        .hardLink("hard", root + "/file")
                        .emptyFile("sub/b")
                        .build()));
    effect("deleteTree", root -> FILES.deleteTree(root + "/tree"));
    effect("deleteTreesBelow", root -> FILES.deleteTreesBelow(root + "/tree"));
    return operations.entrySet().stream()
        .map(
            entry ->
                dynamicTest(
                    entry.getKey(),
                    () -> Faults.run(() -> sweep(entry.getKey(), entry.getValue()))));
  }

  /** Deep enough for the upper levels to be closed and opened again. */
  @Test
  @Tag("process")
  void eachCallOfADeepDescentFailsInTurn() throws Throwable {
    deepTree(dir.resolve("tree"), 15);
    Operation scan =
        root -> complete(FILES.withThreads(1).scan(root, ScanOptions.defaults().withSorted(true)));
    Faults.run(
        () -> {
          Object expected = scan.run(dir.toString());
          for (int calls = Faults.calls(), call = 0; call < calls; call++) {
            attempt(scan, dir, Errno.EIO, call, expected);
            Path doomed = dir.resolve("doomed");
            deepTree(doomed.resolve("x"), 15);
            boolean succeeded =
                attempt(
                    root -> {
                      FILES.withThreads(1).deleteTree(root);
                      return "done";
                    },
                    doomed,
                    Errno.EIO,
                    call,
                    "done");
            assertEquals(succeeded, Files.notExists(doomed));
            FILES.deleteTree(doomed.toString());
          }
        });
  }

  private static List<String> complete(Tree tree) throws IOException {
    for (IOException error : tree.errors()) {
      throw error;
    }
    return paths(tree);
  }

  private void sweep(String name, Operation operation) throws IOException {
    Path clean = build();
    Map<String, String> before = snapshot(clean);
    Faults.reset();
    Object expected = operation.run(clean.toString());
    int calls = Faults.calls();
    Map<String, String> after = snapshot(clean);
    assertTrue(calls > 0);
    // Building a tree costs more than the call. Extended attributes are not in a snapshot.
    boolean isReusable = before.equals(after) && !name.equals("xattrs");
    for (Errno errno :
        List.of(Errno.EINTR, Errno.EIO, Errno.ENOSPC, Errno.EMFILE, Errno.ENOMEM, Errno.ESTALE)) {
      for (int call = 0; call < calls; call++) {
        Path root = isReusable ? clean : build();
        if (attempt(operation, root, errno, call, expected)) {
          assertEquals(after, snapshot(root), errno + " at call " + call);
        } else if (name.equals("writeAtomically") || name.equals("copyFile")) {
          assertEquals(before, snapshot(root), errno + " at call " + call);
        }
        if (!isReusable) {
          FILES.deleteTree(root.toString());
        }
      }
    }
  }

  /** Either the right result or the injected error, and no descriptor left. EINTR comes twice. */
  private boolean attempt(Operation operation, Path root, Errno errno, int call, Object expected)
      throws IOException {
    Faults.reset();
    Faults.failWith(errno, Call.ANY, call, errno == Errno.EINTR ? 2 : 1);
    try {
      assertEquals(expected, operation.run(root.toString()), errno + " at call " + call);
      return true;
    } catch (IOException e) {
      assertNotEquals(Errno.EINTR, errno, "not retried at call " + call);
      assertEquals(errno, Errno.of(e), "at call " + call + ": " + e);
      return false;
    } finally {
      assertTrue(Faults.fired() > 0, "no fault at call " + call);
      Faults.reset();
      assertEquals(List.of(), openDescriptors(dir));
    }
  }

  private Path build() throws IOException {
    Path root = Files.createTempDirectory(dir, "case");
    for (String file : List.of("file", "tree/a", "tree/sub/b")) {
      touch(root, file);
    }
    Files.createDirectory(root.resolve("empty"));
    Files.createSymbolicLink(root.resolve("link"), Path.of("file"));
    return root;
  }
}
