package dev.nulpad.internal.strings.memory;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.directBytes;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.memoryStatus;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No two callers ever have the same workspace, whatever their threads claim to be. */
@Tag("native")
class WorkspacePoolTest {
  @TempDir Path dir;

  private static Thread startWithId(long id, Runnable body) {
    Thread thread =
        new Thread(body) {
          @Override
          public long getId() {
            return id;
          }
        };
    thread.start();
    return thread;
  }

  private static Workspace takeAndClose() {
    try (Workspace buffer = WorkspacePool.take()) {
      return buffer;
    }
  }

  @Test
  void aThreadThatHoldsOneGetsAnother() {
    Workspace usual;
    try (Workspace outer = WorkspacePool.take();
        Workspace middle = WorkspacePool.take();
        Workspace inner = WorkspacePool.take()) {
      assertNotSame(outer, middle);
      assertNotSame(outer, inner);
      assertNotSame(middle, inner);
      usual = outer;
    }
    assertSame(usual, takeAndClose());
  }

  /** An ID whose slot no live thread has. Each thread of this JVM can hold only one. */
  private static long unclaimedId() {
    Set<Integer> claimed = new HashSet<>();
    Thread.getAllStackTraces().keySet().forEach(live -> claimed.add(ThreadSlot.indexOf(live)));
    return IntStream.range(0, ThreadSlot.COUNT)
        .filter(index -> !claimed.contains(index))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void theIdleWorkspaceOfALiveThreadGoesToNoOther() throws Throwable {
    long id = unclaimedId();
    FutureTask<Workspace> second = new FutureTask<>(WorkspacePoolTest::takeAndClose);
    FutureTask<Workspace> first =
        new FutureTask<>(
            () -> {
              Workspace own = takeAndClose();
              startWithId(id, second).join();
              return own;
            });
    startWithId(id, first).join();
    assertNotSame(first.get(), second.get());
  }

  @Test
  void threadsWithOneIdEachReachTheirOwnFile() throws Throwable {
    for (int generation = 0; generation < 10; generation++) {
      List<FutureTask<Void>> callers = new ArrayList<>();
      for (int i = 0; i < 8; i++) {
        int size = i;
        String path = Files.write(dir.resolve("file" + i), new byte[size]).toString();
        FutureTask<Void> caller =
            new FutureTask<>(
                () -> {
                  for (int call = 0; call < 500 * (size + 1); call++) {
                    assertEquals(size, FILES.stat(path).size());
                  }
                  return null;
                });
        startWithId(-7, caller);
        callers.add(caller);
      }
      for (FutureTask<Void> caller : callers) {
        finish(caller);
      }
    }
  }

  @Test
  void threadsThatHaveEndedPassTheirWorkspacesOn() throws Exception {
    Set<Workspace> seen = new HashSet<>();
    long id = unclaimedId();
    for (int i = 0; i < 200; i++) {
      startWithId(id, () -> seen.add(takeAndClose())).join();
    }
    assertEquals(1, seen.size());
  }

  @Test
  void aThreadThatHasEndedIsNotKept() throws Exception {
    List<WeakReference<Thread>> threads = new ArrayList<>();
    for (int id = 0; id < 8; id++) {
      threads.add(new WeakReference<>(startWithId(id, WorkspacePoolTest::takeAndClose)));
    }
    await(
        () -> {
          System.gc();
          return threads.stream().allMatch(thread -> thread.refersTo(null));
        });
  }

  @Test
  void workspacesBeyondThePoolAreFreedByTheirCalls() throws IOException {
    List<Workspace> held = new ArrayList<>();
    try {
      while (held.size() < 200 + 8 * Runtime.getRuntime().availableProcessors()) {
        held.add(WorkspacePool.take());
      }
      long direct = directBytes();
      long resident = memoryStatus("RssAnon");
      String path = dir + "/" + "x/".repeat(1900);
      for (int call = 0; call < 50_000; call++) {
        assertFalse(FILES.exists(path));
      }
      assertTrue(directBytes() <= direct);
      assertTrue(memoryStatus("RssAnon") - resident < 100_000);
    } finally {
      held.forEach(Workspace::close);
    }
  }
}
