package dev.nulpad.faults;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.memoryStatus;
import static dev.nulpad.support.Support.onThread;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.touch;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Encoding;
import dev.nulpad.Errno;
import dev.nulpad.NativeChannel;
import dev.nulpad.NativeDirectory;
import dev.nulpad.NativeFiles;
import dev.nulpad.NativeStrings;
import dev.nulpad.Nulpad;
import dev.nulpad.ScanOptions;
import dev.nulpad.TreeVisitor;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Probe;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** What runs short for a moment must break nothing for good, and calls give back what they take. */
@Tag("process")
@Tag("concurrent")
class ShortageTest {
  @TempDir Path dir;

  private void inJvm(String method, Object... launcher) throws Exception {
    touch(dir, "tree/file");
    Child.scenario(dir, ShortageTest.class, method, launcher);
  }

  /** Each is the first use of several classes. */
  private static List<Executable> firstUses(Path dir) {
    String tree = dir + "/tree";
    String file = tree + "/file";
    String absent = dir + "/absent";
    List<String> many = Collections.nCopies(3000, file);
    String made = dir + "/made";
    return List.of(
        () -> NativeFiles.utf8().stat(file).type(),
        () -> NativeFiles.latin1().readdir(tree),
        () -> {
          try (InputStream in = NativeFiles.utf8().newInputStream(file, READ)) {
            in.readAllBytes();
          }
        },
        () -> NativeFiles.utf8().access(file, AccessMode.READ),
        () -> NativeFiles.utf8().setTimesToNow(file),
        () -> NativeFiles.utf8().statAll(List.of(file, absent)).error(1).code(),
        () -> NativeFiles.utf8().scan(tree, ScanOptions.defaults().withSorted(true)).path(0),
        () -> NativeFiles.utf8().walk(tree, (path, type, stat) -> TreeVisitor.Action.SKIP),
        () -> NativeFiles.utf8().deleteTree(made),
        () -> NativeStrings.of(Encoding.UTF_8, many).get(0).toString());
  }

  private static void useAll(Path dir) throws Throwable {
    for (Executable use : firstUses(dir)) {
      use.execute();
    }
    assertContains(Nulpad.describe(), "strings: compact\n");
  }

  @Test
  void aFullStackAtFirstUse() throws Exception {
    for (String java : Child.jdks().values()) {
      inJvm("fullStackAtFirstUse", java, "-Xss400k");
    }
  }

  static void fullStackAtFirstUse(Path dir) throws Throwable {
    for (Executable use : firstUses(dir)) {
      fromTheDeepestUp(use);
    }
    useAll(dir);
  }

  /** Tries at the very end of the stack, and then with more and more room, until it works. */
  private static void fromTheDeepestUp(Executable use) throws Throwable {
    try {
      fromTheDeepestUp(use);
    } catch (StackOverflowError tooDeep) {
      use.execute();
    } catch (InternalError wrapped) {
      // The JDK wraps an overflow while it links a lambda.
      use.execute();
    }
  }

  @Test
  void noDescriptorsAtFirstUse() throws Exception {
    inJvm("noDescriptors", "sh", "-c", "ulimit -n 128 && exec \"$@\"", "sh", Child.JAVA);
  }

  static void noDescriptors(Path dir) throws Throwable {
    List<Executable> uses = firstUses(dir);
    // Opens the test's own jars.
    assertTrue(Files.exists(dir));
    Deque<InputStream> held = new ArrayDeque<>();
    assertThrows(
        FileNotFoundException.class,
        () -> {
          while (held.add(new FileInputStream(dir + "/tree/file"))) {
            assertTrue(held.size() < 128);
          }
        });
    for (int free = 0; free < 8; free++) {
      for (Executable use : uses) {
        try {
          use.execute();
        } catch (IOException | UnsatisfiedLinkError shortage) {
          assertContains(shortage.getMessage(), "Too many open files");
        }
      }
      held.pop().close();
    }
    useAll(dir);
  }

  @Test
  void noThreadsAtFirstUse() throws Exception {
    inJvm("noThreads", Child.JAVA, "-Xlog:disable");
  }

  static void noThreads(Path dir) throws Throwable {
    Probe.uid();
    onThread(
        () -> {
          Faults.block(Faults.Call.CLONE, Errno.EAGAIN);
          Faults.block(Faults.Call.CLONE3, Errno.EAGAIN);
          useAll(dir);
        });
    FILES.openDirectory(dir.toString());
    await(
        () -> {
          System.gc();
          return isClosed(dir);
        });
  }

  private static boolean isClosed(Path dir) {
    try {
      return openDescriptors(dir).isEmpty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aFullStackInsideAHandlesCall() throws Exception {
    inJvm("fullStackInHandles", Child.JAVA, "-Xss256k");
  }

  static void fullStackInHandles(Path dir) throws Throwable {
    NativeChannel channel = FILES.newByteChannel(dir + "/tree/file", READ, WRITE);
    NativeDirectory directory = FILES.openDirectory(dir.toString());
    List<Executable> calls =
        List.of(
            () -> channel.position(0).read(ByteBuffer.allocate(2)),
            () -> channel.write(ByteBuffer.allocateDirect(2)),
            () -> channel.truncate(3).stat(),
            () -> directory.stat("tree"),
            () -> directory.rename("tree", "tree"));
    // Often enough to pass through the interpreter and both compilers.
    for (int round = 0; round < 25; round++) {
      for (Executable call : calls) {
        call.execute();
        fromTheDeepestUp(call);
        onThread(call);
      }
    }
    fromTheDeepestUp(channel::close);
    fromTheDeepestUp(directory::close);
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  void bulkCallsNeedNoCollectionToGiveTheirMemoryBack() throws Exception {
    inJvm(
        "withoutCollections",
        Child.JAVA,
        "-Xmx32m",
        "-XX:MaxDirectMemorySize=1m",
        "-XX:+DisableExplicitGC");
  }

  static void withoutCollections(Path dir) throws IOException {
    List<String> paths = Collections.nCopies(30, dir + "/tree/file/" + "x".repeat(3900));
    ScanOptions skipping = ScanOptions.defaults().withSkippedDirectories(List.of("x".repeat(3000)));
    long before = memoryStatus("RssAnon");
    for (int call = 0; call < 3000; call++) {
      assertEquals(Errno.ENOTDIR, FILES.statAll(paths).error(29));
      assertThrows(IOException.class, () -> FILES.symlinkAll(paths, paths));
      assertEquals(2, FILES.scan(dir.toString(), skipping).size());
      FILES.walk(dir.toString(), skipping, (path, type, stat) -> TreeVisitor.Action.STOP);
    }
    // A gigabyte has been encoded.
    assertTrue(memoryStatus("RssAnon") - before < 150_000);
  }
}
