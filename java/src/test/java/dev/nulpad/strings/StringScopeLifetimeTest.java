package dev.nulpad.strings;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.RawMemory.contents;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.onThread;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;

import dev.nulpad.NativeString;
import dev.nulpad.StringScope;
import dev.nulpad.support.RawMemory;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Scopes that nest, close late or twice, or meet other threads never disturb each other. */
class StringScopeLifetimeTest {
  private static void assertEveryUseFails(StringScope strings, long address, String reason) {
    for (Executable use :
        List.<Executable>of(
            () -> strings.cString("a"),
            () -> strings.counted("a"),
            () -> strings.counted("a", 0, 1),
            () -> strings.cStringOrNull(null),
            () -> strings.countedOrNull(null),
            () -> strings.length(0),
            () -> strings.charIndex(address, 0),
            () -> strings.byteOffset(address, 0),
            () -> strings.decode(address),
            () -> strings.wipeOnClose(),
            () -> strings.argv(List.of()),
            () -> strings.buffer(1),
            () -> strings.decode(address, 1))) {
      assertContains(assertThrowsExactly(IllegalStateException.class, use).getMessage(), reason);
    }
  }

  @Test
  void aClosedScopeStaysClosedWhenItsMemoryIsReused() {
    StringScope closed = StringScope.open();
    long address = closed.cString("old");
    closed.close();
    try (StringScope next = StringScope.open()) {
      long kept = next.cString("new");
      assertEveryUseFails(closed, address, "closed");
      closed.close();
      try (StringScope third = StringScope.open()) {
        third.cString("3rd");
      }
      assertEquals("new", next.decode(kept, 3));
    }
  }

  @Test
  void anotherThreadCanNeitherUseNorCloseIt() throws Throwable {
    StringScope strings = StringScope.open();
    long address = strings.cString("mine");
    onThread(
        () -> {
          assertEveryUseFails(strings, address, "another thread");
          assertThrowsExactly(IllegalStateException.class, strings::close);
        });
    assertEquals("mine", strings.decode(address, 4));
    strings.close();
    onThread(strings::close);
  }

  private record Opened(StringScope strings, String text, long address) {
    static Opened with(String text) {
      StringScope strings = StringScope.open();
      return new Opened(strings, text, strings.cString(text));
    }

    void checkAndClose() {
      assertArrayEquals(bytes(text), contents(address));
      strings.close();
    }
  }

  /** Opens up to 200 scopes at once, and closes them in random order. */
  private static void shuffle(int seed) {
    Random random = new Random(seed);
    List<Opened> open = new ArrayList<>();
    for (int step = 0; step < 1500; step++) {
      if (open.isEmpty() || random.nextInt(200) > open.size()) {
        String filler = step % 2 == 0 ? "a" : "\u6F22";
        open.add(
            Opened.with(seed + "/" + step + filler.repeat(step % 300 < 2 ? 70_000 : step % 99)));
      } else {
        open.remove(random.nextInt(open.size())).checkAndClose();
      }
    }
    open.forEach(Opened::checkAndClose);
  }

  @Test
  void scopesCloseInAnyOrderOnThreadsThatClaimOneId() throws Throwable {
    List<FutureTask<Void>> tasks = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      int seed = i;
      FutureTask<Void> task = new FutureTask<>(() -> shuffle(seed), null);
      tasks.add(task);
      new Thread(task) {
        @Override
        public long getId() {
          return -7;
        }
      }.start();
    }
    for (FutureTask<Void> task : tasks) {
      task.get();
    }
  }

  /** Such code could close the scope, and free the memory that a kernel is about to write to. */
  @Test
  void aScopesCallsDoNotAskTheThreadForItsId() throws Throwable {
    int[] asked = {0};
    FutureTask<Void> task =
        new FutureTask<>(
            () -> {
              try (StringScope strings = StringScope.open()) {
                int before = asked[0];
                strings.decode(strings.cString("\u00E9".repeat(10_000)));
                assertEquals(before, asked[0]);
              }
              return null;
            });
    new Thread(task) {
      @Override
      public long getId() {
        return asked[0]++;
      }
    }.start();
    task.get();
  }

  @Test
  void anUnclosedScopeKeepsItsMemoryAfterItsThreadHasEnded() throws Throwable {
    List<Opened> left = new ArrayList<>();
    onThread(() -> left.addAll(List.of(Opened.with("small"), Opened.with("large".repeat(50_000)))));
    System.gc();
    shuffle(7);
    left.forEach(opened -> assertArrayEquals(bytes(opened.text), contents(opened.address)));
    Reference.reachabilityFence(left);
  }

  @Test
  @Tag("unix")
  void scopesNestAcrossCallbacksFromNativeCode() {
    recurse(20);
  }

  private static void recurse(int depth) {
    try (StringScope strings = StringScope.open()) {
      Runnable callback =
          () -> {
            strings.cString("the outer scope grows ".repeat(depth * 200));
            NativeString.of("so does the slab");
            if (depth > 0) {
              recurse(depth - 1);
            }
          };
      assertEquals(
          "level " + depth, RawMemory.readAfter(strings.cString("level " + depth), callback));
    }
  }
}
