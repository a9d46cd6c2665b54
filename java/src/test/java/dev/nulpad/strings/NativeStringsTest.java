package dev.nulpad.strings;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.isNative;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;

import dev.nulpad.Encoding;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import dev.nulpad.support.Probe;
import java.lang.ref.Reference;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class NativeStringsTest {
  @Test
  void everyWayOfAppendingGivesTheSameStrings() {
    Random random = new Random(1);
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      int length = i == 7000 ? 600_000 : random.nextInt(i % 500 == 0 ? 9000 : 60);
      texts.add(
          i
              + List.of("a", "\u00E9", "\u6F22", "\uD83C\uDF35")
                  .get(random.nextInt(4))
                  .repeat(length));
    }
    NativeStrings bulk = NativeStrings.of(Encoding.UTF_8, texts);
    NativeStrings single = new NativeStrings(Encoding.UTF_8);
    texts.forEach(text -> assertEquals(text, single.append(text).toString()));
    NativeStrings copied = new NativeStrings(Encoding.UTF_8);
    copied.addAll(bulk);
    assertEquals(texts, bulk.stream().map(NativeString::toString).toList());
    assertEquals(bulk, single);
    assertEquals(bulk, copied);
  }

  @Test
  void aRefusedAppendChangesNothing() {
    NativeStrings list = NativeStrings.of(Encoding.LATIN_1, List.of("first"));
    List<String> texts = new ArrayList<>(Collections.nCopies(50_000, "some/path/of/some/length"));
    texts.add("a\u03A9");
    assertContains(
        assertThrowsExactly(IllegalArgumentException.class, () -> list.appendAll(texts))
            .getMessage(),
        "texts[50000]: Character outside Latin-1 at index 1");
    assertThrows(IllegalArgumentException.class, () -> list.append("x".repeat(5000) + "\0"));
    assertThrows(IllegalArgumentException.class, () -> list.add(NativeString.ofBytes(new byte[1])));
    assertThrows(NullPointerException.class, () -> list.appendAll(Arrays.asList("a", null)));
    list.add(NativeString.of("ab"));
    list.append("c");
    if (isNative()) {
      assertEquals("first;ab;c;", Probe.join(list.argv()));
    }
    Reference.reachabilityFence(list);
  }

  @Test
  @Tag("native")
  void argvEndsInNullAndOldArraysStayValid() {
    NativeStrings list = new NativeStrings(Encoding.UTF_8);
    long empty = list.argv();
    list.appendAll(List.of("ls", "", "-l"));
    long three = list.argv();
    for (int i = 0; i < 1000; i++) {
      list.append("x");
      assertEquals(7 + 2 * (i + 1), Probe.join(list.argv()).length());
    }
    System.gc();
    assertEquals("", Probe.join(empty));
    assertEquals("ls;;-l;", Probe.join(three));
    Reference.reachabilityFence(list);
  }

  @Test
  void aLazyListPastTheLimitIsRefusedBeforeItIsCopied() {
    int limit = 268_435_454;
    NativeStrings one = NativeStrings.of(Encoding.UTF_8, List.of("a"));
    for (Executable call :
        List.<Executable>of(
            () -> NativeStrings.of(Encoding.UTF_8, unreadable(limit + 1)),
            () -> NativeStrings.of(Encoding.UTF_8, unreadable(Integer.MAX_VALUE)),
            () -> one.appendAll(unreadable(limit)))) {
      assertEquals(
          "A list holds at most " + limit + " strings",
          assertThrowsExactly(IllegalArgumentException.class, call).getMessage());
    }
    assertEquals(1, one.size());
  }

  private static List<String> unreadable(int size) {
    return new AbstractList<>() {
      @Override
      public int size() {
        return size;
      }

      @Override
      public String get(int index) {
        throw new AssertionError("The list was read");
      }
    };
  }

  @Test
  void itOnlyAppends() {
    NativeStrings list = NativeStrings.of(Encoding.UTF_8, List.of("a"));
    assertThrows(UnsupportedOperationException.class, () -> list.remove(0));
    assertThrows(UnsupportedOperationException.class, () -> list.set(0, list.get(0)));
    assertThrows(UnsupportedOperationException.class, list::clear);
    assertThrows(IndexOutOfBoundsException.class, () -> list.get(1));
    assertThrows(IndexOutOfBoundsException.class, () -> list.get(-1));
  }
}
