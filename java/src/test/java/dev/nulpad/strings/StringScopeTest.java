package dev.nulpad.strings;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.RawMemory.contents;
import static dev.nulpad.support.RawMemory.pointer;
import static dev.nulpad.support.Support.bytes;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;

import dev.nulpad.Encoding;
import dev.nulpad.NativeString;
import dev.nulpad.StringScope;
import dev.nulpad.internal.strings.kernel.Routes;
import dev.nulpad.support.RawMemory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What native code finds at a scope's addresses, and what a scope refuses. */
class StringScopeTest {
  private static final int GIB = 1 << 30;

  private static String refusal(Executable call) {
    return assertThrowsExactly(IllegalArgumentException.class, call).getMessage();
  }

  private static void assertRecord(byte[] expected, long address) {
    int size = (4 + expected.length) / 8 * 8 + 8;
    ByteBuffer record = ByteBuffer.allocate(size).order(ByteOrder.nativeOrder());
    assertEquals(4, address % 8);
    assertArrayEquals(
        record.putInt(expected.length).put(expected).array(), RawMemory.read(address - 4, size));
  }

  private static byte[] ones(int count) {
    byte[] bytes = new byte[count];
    Arrays.fill(bytes, (byte) -1);
    return bytes;
  }

  @Test
  void recordsAreWholeInMemoryThatWasDirty() throws Throwable {
    Routes.each(
        () -> {
          for (String letter : List.of("x", "\u00E9", "\u6F22", "\uD83C\uDF35", "\0", "\u03A9\0")) {
            for (int length = 0; length < 70; length++) {
              try (StringScope strings = StringScope.open()) {
                RawMemory.write(strings.buffer(2000), ones(2000));
              }
              try (StringScope strings = StringScope.open()) {
                String text = letter.repeat(length);
                assertRecord(bytes(text), strings.counted(text));
                if (!letter.contains("\0")) {
                  assertRecord(bytes(text), strings.cString(text));
                }
              }
            }
          }
        });
  }

  @Test
  void oneOddCharacterIsFoundAtEveryIndex() throws Throwable {
    Routes.each(
        () -> {
          for (int length = 1; length < 42; length++) {
            for (int index = 0; index < length; index++) {
              char[] letters = "\u0001\u007F".repeat(length).substring(length).toCharArray();
              try (StringScope utf8 = StringScope.open();
                  StringScope latin1 = StringScope.open(Encoding.LATIN_1)) {
                for (char odd : new char[] {0x80, 0x81, 0xFF, 0}) {
                  letters[index] = odd;
                  String text = new String(letters);
                  assertRecord(bytes(text), odd == 0 ? utf8.counted(text) : utf8.cString(text));
                  assertRecord(bytes(text), utf8.counted(text));
                  assertRecord(text.getBytes(ISO_8859_1), latin1.counted(text));
                }
                String withNul = new String(letters);
                String expected = "NUL character at index " + index + ":";
                assertContains(refusal(() -> utf8.cString(withNul)), expected);
                assertContains(refusal(() -> latin1.cString(withNul)), expected);
              }
            }
          }
        });
  }

  @Test
  void randomTextStaysAtItsAddressWhileTheScopeGrows() throws Throwable {
    Routes.each(
        () -> {
          Random random = new Random(1);
          int[] bounds = {0x80, 0x100, 0x800, 0xD800, 0x110000};
          List<String> texts = new ArrayList<>();
          List<Long> addresses = new ArrayList<>();
          try (StringScope strings = StringScope.open()) {
            for (int round = 0; round < 2000; round++) {
              int kinds = 1 + random.nextInt(bounds.length);
              int least = round % 3 == 0 ? 0 : 1;
              StringBuilder text = new StringBuilder();
              for (int length = random.nextInt(round % 50 == 0 ? 30_000 : 200);
                  length > 0;
                  length--) {
                int point = random.nextInt(least, bounds[random.nextInt(kinds)]);
                text.appendCodePoint(Character.getType(point) == Character.SURROGATE ? '/' : point);
              }
              texts.add(text.toString());
              addresses.add(
                  least == 0 ? strings.counted(text.toString()) : strings.cString(text.toString()));
            }
            for (int i = 0; i < texts.size(); i++) {
              byte[] expected = bytes(texts.get(i));
              assertRecord(expected, addresses.get(i));
              assertEquals(texts.get(i), strings.decode(addresses.get(i), expected.length));
            }
          }
        });
  }

  @Test
  void longTextIsExactAcrossItsPieces() throws Throwable {
    Routes.each(
        () -> {
          try (StringScope strings = StringScope.open()) {
            for (int before = 4090; before < 4100; before++) {
              String text = "\u6F22".repeat(before) + "\uD83D\uDC80" + "b".repeat(5000);
              assertRecord(bytes(text), strings.cString(text));
            }
            for (String letter : List.of("a", "\u00E9", "\u6F22", "\0\u6F22")) {
              String text = letter.repeat(1_000_000);
              long address = strings.counted(text);
              assertRecord(bytes(text), address);
              assertEquals(text, strings.decode(address, bytes(text).length));
            }
          }
        });
  }

  @Test
  void itRefusesWhatNativeStringRefusesAndCarriesOn() throws Throwable {
    Routes.each(
        () -> {
          for (Encoding encoding : Encoding.values()) {
            try (StringScope strings = StringScope.open(encoding)) {
              long first = strings.cString("first");
              for (String head : List.of("", "a", "\u00E9".repeat(9000))) {
                for (String bad : List.of("\0", "\uD800", "\uDC00z", "\uD83Da\0")) {
                  String text = head + bad;
                  String expected = refusal(() -> NativeString.of(text, encoding));
                  assertEquals(expected, refusal(() -> strings.cString(text)));
                  assertEquals(
                      "texts[1]: " + expected, refusal(() -> strings.argv(List.of("", text))));
                  if (!bad.equals("\0")) {
                    assertEquals(expected, refusal(() -> strings.counted(text)));
                  }
                }
              }
              assertRecord(bytes("last"), strings.cString("last"));
              assertRecord(bytes("first"), first);
            }
          }
        });
  }

  @Test
  void nullsAreRefused() {
    assertThrows(NullPointerException.class, () -> StringScope.open(null));
    try (StringScope strings = StringScope.open()) {
      assertThrows(NullPointerException.class, () -> strings.cString(null));
      assertThrows(NullPointerException.class, () -> strings.counted(null));
      assertThrows(NullPointerException.class, () -> strings.argv(null));
      assertEquals(
          "texts[1] is null",
          assertThrows(NullPointerException.class, () -> strings.argv(Arrays.asList("a", null)))
              .getMessage());
    }
  }

  @Test
  void anyReplySurvivesTheRoundTrip() throws Throwable {
    Routes.each(
        () -> {
          Random random = new Random(2);
          for (int round = 0; round < 2000; round++) {
            byte[] reply = new byte[random.nextInt(12)];
            for (int i = 0; i < reply.length; i++) {
              reply[i] =
                  (byte) (random.nextBoolean() ? 0x80 + random.nextInt(64) : random.nextInt(256));
            }
            for (Encoding encoding : Encoding.values()) {
              try (StringScope strings = StringScope.open(encoding)) {
                strings.buffer(round % 9);
                long buffer = strings.buffer(reply.length);
                assertEquals(0, buffer % 8);
                RawMemory.write(buffer, reply);
                String text = strings.decode(buffer, reply.length);
                assertEquals(NativeString.ofBytes(reply).decode(encoding), text);
                assertRecord(reply, strings.counted(text));
              }
            }
          }
        });
  }

  @Test
  void buffersHaveTheirWholeCapacityToThemselves() {
    try (StringScope strings = StringScope.open()) {
      assertNotEquals(0, strings.buffer(0));
      for (int capacity : new int[] {0, 1, 7, 8, 9, 255, 256, 257, 65_536, 65_537, 300_001}) {
        long before = strings.cString("before");
        long buffer = strings.buffer(capacity);
        long after = strings.cString("after");
        RawMemory.write(buffer, ones(capacity));
        assertRecord(bytes("before"), before);
        assertRecord(bytes("after"), after);
        assertEquals("\uDCFF".repeat(capacity), strings.decode(buffer, capacity));
      }
      for (int capacity : new int[] {-1, Integer.MIN_VALUE, GIB + 1, Integer.MAX_VALUE}) {
        assertContains(refusal(() -> strings.buffer(capacity)), "capacity", ": " + capacity);
      }
    }
  }

  @Test
  void decodeRefusesMemoryThatIsNotTheScopes() {
    try (StringScope strings = StringScope.open();
        StringScope other = StringScope.open()) {
      long buffer = strings.buffer(16);
      RawMemory.write(buffer, bytes("0123456789abcdef"));
      long foreign = other.cString("other");
      // The second time, the buffer is in a block that is no longer being filled.
      for (int round = 0; round < 2; round++) {
        assertEquals("89abcdef", strings.decode(buffer + 8, 8));
        assertEquals("", strings.decode(buffer + 16, 0));
        long[][] outside = {
          {buffer, 17},
          {buffer - 1, 1},
          {buffer + 17, 0},
          {buffer + 8, Integer.MAX_VALUE},
          {buffer + (1L << 32), 1},
          {buffer + Long.MIN_VALUE, 1},
          {buffer + Long.MAX_VALUE, 2},
          {Long.MAX_VALUE, Integer.MAX_VALUE},
          {Long.MIN_VALUE, 1},
          {-1, 2},
          {0, 0},
          {foreign, 1}
        };
        for (long[] range : outside) {
          assertContains(
              refusal(() -> strings.decode(range[0], (int) range[1])), "not in this scope");
        }
        assertContains(refusal(() -> strings.decode(buffer + 8, -1)), "length is negative");
        refusal(() -> strings.decode(buffer, Integer.MIN_VALUE));
        strings.buffer(100_000);
      }
    }
  }

  @Test
  void nativeCodeThatOverwritesItsRecordsMisleadsNothing() {
    try (StringScope strings = StringScope.open()) {
      long scribbled = strings.cString("abc");
      RawMemory.write(scribbled - 4, ones(8));
      long next = strings.cString("next");
      assertRecord(bytes("next"), next);
      assertEquals("\uDCFF", strings.decode(scribbled, 1));
      refusal(() -> strings.decode(scribbled, 1000));
    }
  }

  private static List<String> readArgv(long argv) {
    List<String> texts = new ArrayList<>();
    for (long next; (next = pointer(argv, texts.size())) != 0; ) {
      texts.add(NativeString.ofBytes(contents(next)).toString());
    }
    return texts;
  }

  @Test
  void argvEndsInNull() {
    for (int count : new int[] {5000, 0, 1, 8, 9, 100}) {
      List<String> texts =
          IntStream.range(0, count)
              .mapToObj(i -> List.of("", "-" + i, "\u6F22").get(i % 3))
              .toList();
      try (StringScope strings = StringScope.open()) {
        long first = strings.argv(texts);
        long second = strings.argv(new LinkedList<>(texts));
        assertEquals(0, first % 8);
        assertEquals(texts, readArgv(first));
        assertEquals(texts, readArgv(second));
      }
    }
  }

  /** Claims a size, has the texts a to l, and runs {@code action} before the one at a position. */
  private static List<String> oddList(int size, int position, Runnable action) {
    return new AbstractList<>() {
      @Override
      public int size() {
        return size;
      }

      @Override
      public String get(int index) {
        return Character.toString('a' + index);
      }

      @Override
      public Iterator<String> iterator() {
        return new Iterator<>() {
          private int index;

          @Override
          public boolean hasNext() {
            if (index == position) {
              action.run();
            }
            return index < 12;
          }

          @Override
          public String next() {
            return get(index++);
          }
        };
      }
    };
  }

  @Test
  void argvIsWhatTheIteratorGivesWhateverElseTheListDoes() {
    try (StringScope strings = StringScope.open()) {
      Runnable reenter = () -> strings.argv(List.of("x".repeat(70_000), "y", "z"));
      for (int size : new int[] {-1, 0, 3, 12, 1_000_000}) {
        assertEquals(
            "abcdefghijkl", String.join("", readArgv(strings.argv(oddList(size, 2, reenter)))));
      }
      assertContains(
          refusal(() -> strings.argv(Collections.nCopies(GIB / 8, ""))), "at most 134217727");
    }
  }

  @Test
  void aListThatClosesTheScopeCannotWriteToTheNextOne() {
    for (int position : new int[] {0, 5, 12}) {
      StringScope strings = StringScope.open();
      List<StringScope> next = new ArrayList<>();
      long[] buffer = new long[1];
      Runnable replace =
          () -> {
            strings.close();
            next.add(StringScope.open());
            buffer[0] = next.get(0).buffer(8);
          };
      assertThrows(IllegalStateException.class, () -> strings.argv(oddList(12, position, replace)));
      try (StringScope later = next.get(0)) {
        assertEquals(buffer[0] + 8, later.buffer(8));
      }
    }
  }
}
