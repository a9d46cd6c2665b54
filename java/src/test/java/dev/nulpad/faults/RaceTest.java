package dev.nulpad.faults;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Encoding;
import dev.nulpad.NativeDirectory;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import dev.nulpad.StatBatch;
import dev.nulpad.support.Probe;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;

@Tag("unix")
class RaceTest {
  @TempDir Path dir;

  /** Runs {@code body} on several threads while {@code disturbance} repeats on another. */
  private static void race(int threads, ThrowingConsumer<Integer> body, Executable disturbance)
      throws Throwable {
    AtomicBoolean isOver = new AtomicBoolean();
    FutureTask<Void> disturbing =
        start(
            () -> {
              do {
                disturbance.execute();
              } while (!isOver.get());
            });
    try {
      for (FutureTask<Void> task :
          IntStream.range(0, threads).mapToObj(i -> start(() -> body.accept(i))).toList()) {
        finish(task);
      }
    } finally {
      isOver.set(true);
      finish(disturbing);
    }
  }

  @Test
  void eachCallerGetsItsOwnFileWhileTheCollectorMovesStrings() throws Throwable {
    race(
        80,
        thread -> {
          String name = List.of("a", "\u00E9", "\u6F22").get(thread % 3).repeat(thread) + thread;
          FILES.write(dir + "/" + name, new byte[thread]);
          for (int i = 0; i < 500; i++) {
            assertEquals((long) thread, FILES.stat(dir + "/" + name).size());
            assertEquals((long) thread, FILES.stat(NativeString.of(dir + "/" + name)).size());
          }
        },
        () -> {
          System.gc();
          Thread.sleep(5);
        });
  }

  @Test
  void aListThatChangesDuringABulkCall() throws Throwable {
    String[] choices = {touch(dir, "a"), touch(dir, "long".repeat(50)), dir + "/a\0", null};
    String[] array = new String[600];
    Arrays.fill(array, choices[0]);
    Random random = new Random(1);
    race(
        2,
        thread -> {
          for (int round = 0; round < 100; round++) {
            try {
              StatBatch batch = FILES.statAll(Arrays.asList(array));
              IntStream.range(0, 600)
                  .forEach(i -> assertTrue(batch.fileSize(i) == 1 || batch.fileSize(i) == 200));
            } catch (InvalidPathException | NullPointerException refused) {
              assertContains(refused.getMessage(), "paths[0]");
            }
          }
        },
        () -> {
          array[random.nextInt(600)] = choices[random.nextInt(2)];
          array[0] = choices[random.nextInt(4)];
        });
  }

  @Test
  @Tag("native")
  void anArrayThatChangesWhileItIsCopied() throws Throwable {
    byte[] bytes = new byte[300];
    Arrays.fill(bytes, (byte) 'a');
    race(
        2,
        thread -> {
          for (int round = 0; round < 5000; round++) {
            NativeString string = NativeString.ofBytes(bytes);
            assertEquals(Probe.strlen(string.address()) == 300, string.isCString());
          }
        },
        () -> bytes[150] ^= 'a');
  }

  @Test
  @Tag("native")
  void appendsDuringReads() throws Throwable {
    String file = touch(dir, "file");
    NativeStrings list = NativeStrings.of(Encoding.UTF_8, List.of(file));
    race(
        3,
        thread -> {
          for (int round = 0; round < 30; round++) {
            list.appendAll(Collections.nCopies(50, file));
            assertThrows(
                IllegalArgumentException.class,
                () -> list.appendAll(List.of("junk", "junk", "\0")));
            StatBatch batch = FILES.statAll(list);
            IntStream.range(0, batch.size()).forEach(i -> assertEquals(4, batch.fileSize(i)));
            assertEquals("", Probe.join(list.argv()).replace(file + ";", ""));
          }
        },
        () -> assertEquals(file, list.get(list.size() - 1).toString()));
    assertEquals(1 + 3 * 30 * 50, list.size());
  }

  @Test
  void aHandleThatIsClosedWhileInUse() throws Throwable {
    Files.write(Path.of(touch(dir, "ours/file")), new byte[1]);
    touch(dir, "other/file");
    NativeDirectory[] shared = {FILES.openDirectory(dir + "/ours")};
    Object lock = new Object();
    race(
        3,
        thread -> {
          for (int successes = 0; successes < 3000; ) {
            try {
              NativeDirectory current;
              synchronized (lock) {
                current = shared[0];
              }
              assertEquals(1, current.stat("file").size());
              successes++;
            } catch (ClosedChannelException closed) {
              Thread.yield();
            }
          }
        },
        () -> {
          shared[0].close();
          // Takes the number that has just become free.
          NativeDirectory other = FILES.openDirectory(dir + "/other");
          synchronized (lock) {
            shared[0] = FILES.openDirectory(dir + "/ours");
          }
          other.close();
          Thread.yield();
        });
    shared[0].close();
    assertEquals(List.of(), openDescriptors(dir));
  }
}
