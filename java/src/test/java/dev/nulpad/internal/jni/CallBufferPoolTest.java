package dev.nulpad.internal.jni;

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
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No two callers ever have the same buffer, whatever their threads claim to be. */
@Tag("native")
class CallBufferPoolTest {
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

  private static CallBuffer takeAndClose() {
    try (CallBuffer buffer = CallBufferPool.acquire()) {
      return buffer;
    }
  }

  @Test
  void aThreadThatHoldsABufferGetsAnother() {
    CallBuffer usual;
    try (CallBuffer outer = CallBufferPool.acquire();
        CallBuffer middle = CallBufferPool.acquire();
        CallBuffer inner = CallBufferPool.acquire()) {
      assertNotSame(outer, middle);
      assertNotSame(outer, inner);
      assertNotSame(middle, inner);
      usual = outer;
    }
    assertSame(usual, takeAndClose());
  }

  @Test
  void theIdleBufferOfALiveThreadGoesToNoOther() throws Throwable {
    // Some places may be claimed by other tests' threads, and then both of these share.
    List<Boolean> keptApart = new ArrayList<>();
    for (long id : new long[] {10, 20, 30, 40, 50}) {
      FutureTask<CallBuffer> second = new FutureTask<>(CallBufferPoolTest::takeAndClose);
      FutureTask<Boolean> first =
          new FutureTask<>(
              () -> {
                CallBuffer own = takeAndClose();
                startWithId(id, second).join();
                return second.get() != own;
              });
      startWithId(id, first).join();
      keptApart.add(first.get());
    }
    assertTrue(keptApart.contains(true));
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
  void threadsThatHaveEndedPassTheirBuffersOn() throws Exception {
    Set<CallBuffer> seen = new HashSet<>();
    for (int i = 0; i < 200; i++) {
      startWithId(i % 2, () -> seen.add(takeAndClose())).join();
    }
    assertTrue(seen.size() == 1 || seen.size() == 2, seen.size() + " buffers");
  }

  @Test
  void aThreadThatHasEndedIsNotKept() throws Exception {
    List<WeakReference<Thread>> threads = new ArrayList<>();
    for (int id = 0; id < 8; id++) {
      threads.add(new WeakReference<>(startWithId(id, CallBufferPoolTest::takeAndClose)));
    }
    await(
        () -> {
          System.gc();
          return threads.stream().allMatch(thread -> thread.refersTo(null));
        });
  }

  @Test
  void buffersBeyondThePoolAreFreedByTheirCalls() throws IOException {
    List<CallBuffer> held = new ArrayList<>();
    try {
      while (held.size() < 200 + 8 * Runtime.getRuntime().availableProcessors()) {
        held.add(CallBufferPool.acquire());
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
      held.forEach(CallBuffer::close);
    }
  }
}
