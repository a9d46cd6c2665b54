package dev.nulpad.strings;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.hex;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.raw;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Encoding;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import dev.nulpad.Nulpad;
import dev.nulpad.StringScope;
import dev.nulpad.internal.strings.store.RecordView;
import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ReadOnlyBufferException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NativeStringTest {
  @Test
  @Tag("native")
  void theRecordHasItsLengthBeforeAndNulsAfter() {
    NativeStrings list = new NativeStrings(Encoding.UTF_8);
    for (int length = 0; length < 40; length++) {
      String text = "x".repeat(length);
      int size = (4 + length) / 8 * 8 + 8;
      byte[] expected =
          ByteBuffer.allocate(size)
              .order(ByteOrder.nativeOrder())
              .putInt(length)
              .put(bytes(text))
              .array();
      list.add(NativeString.of(text));
      for (NativeString string :
          List.of(
              NativeString.of(text),
              NativeString.ofBytes(bytes(text)),
              list.get(list.size() - 1),
              list.append(text))) {
        assertEquals(4, string.address() % 8);
        assertArrayEquals(expected, Probe.peek(string.address() - 4, size));
        assertEquals(length, Probe.strlen(string.address()));
        Reference.reachabilityFence(string);
      }
    }
  }

  @Test
  void randomTextEncodesAsTheJdkDoes() {
    Random random = new Random(1);
    int[] bounds = {0x80, 0x100, 0x800, 0xD800, 0x110000};
    for (int round = 0; round < 2000; round++) {
      int kinds = 1 + random.nextInt(bounds.length);
      StringBuilder text = new StringBuilder();
      for (int length = random.nextInt(round % 20 == 0 ? 13_000 : 200); text.length() < length; ) {
        int point = 1 + random.nextInt(bounds[random.nextInt(kinds)] - 1);
        text.appendCodePoint(Character.getType(point) == Character.SURROGATE ? '/' : point);
      }
      NativeString encoded = NativeString.of(text.toString());
      assertArrayEquals(bytes(text.toString()), encoded.toBytes());
      assertEquals(text.toString(), encoded.decode(Encoding.UTF_8));
      if (kinds <= 2) {
        assertArrayEquals(
            text.toString().getBytes(ISO_8859_1),
            NativeString.of(text.toString(), Encoding.LATIN_1).toBytes());
      }
    }
  }

  @Test
  void anyBytesSurviveTheRoundTrip() {
    Random random = new Random(2);
    for (int round = 0; round < 5000; round++) {
      byte[] bytes = new byte[random.nextInt(12)];
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] =
            (byte) (random.nextBoolean() ? 0x80 + random.nextInt(0x40) : 1 + random.nextInt(255));
      }
      for (Encoding encoding : Encoding.values()) {
        assertEquals(
            hex(bytes),
            hex(NativeString.of(NativeString.ofBytes(bytes).decode(encoding), encoding).toBytes()));
      }
    }
  }

  @Test
  void longTextIsExactAcrossItsPieces() {
    for (int before = 4090; before < 4100; before++) {
      String text = "a".repeat(before) + "\uD83D\uDC80" + "b".repeat(5000);
      assertArrayEquals(bytes(text), NativeString.of(text).toBytes());
      String lone = "a".repeat(before) + "\uD83Db";
      assertContains(
          assertThrowsExactly(IllegalArgumentException.class, () -> NativeString.of(lone))
              .getMessage(),
          "Lone surrogate at index " + before);
    }
  }

  @Test
  void theWidestTextIsExactOnBothSidesOfOnePiece() {
    for (String letter : List.of("a", "\u00E9", "\u6F22")) {
      for (int length = 4094; length < 4099; length++) {
        String text = letter.repeat(length);
        assertArrayEquals(bytes(text), NativeString.of(text).toBytes());
      }
    }
  }

  @Test
  void countedBytesKeepTheirNuls() {
    byte[] source = {'a', 0, 'b'};
    NativeString counted = NativeString.ofBytes(source);
    source[0] = 'z';
    assertFalse(counted.isCString());
    assertEquals("a\0b", counted.decode(Encoding.LATIN_1));
    assertEquals(3, counted.length());
    assertTrue(NativeString.ofBytes(new byte[0]).isCString());
    assertFalse(NativeString.ofBytes(new byte[] {'a', 0}).isCString());
    assertThrows(IllegalArgumentException.class, () -> NativeString.of("a\0b"));
  }

  @Test
  void orderIsByUnsignedBytesAndIgnoresPadding() {
    List<NativeString> sorted =
        Stream.of("", "a", "a\0", "aa", "aaaaaaaaaaaa", "b", "\u00E9")
            .map(text -> NativeString.ofBytes(bytes(text)))
            .toList();
    for (int i = 0; i < sorted.size(); i++) {
      for (int j = 0; j < sorted.size(); j++) {
        assertEquals(Integer.compare(i, j), Integer.signum(sorted.get(i).compareTo(sorted.get(j))));
        assertEquals(i == j, sorted.get(i).equals(sorted.get(j)));
      }
    }
    assertEquals(
        1,
        new HashSet<>(
                List.of(
                    sorted.get(1),
                    NativeString.of("a"),
                    new NativeStrings(Encoding.LATIN_1).append("a")))
            .size());
  }

  @Test
  void theViewIsReadOnlyAndKeepsTheMemory() {
    ByteBuffer view = NativeString.of("kept").asByteBuffer();
    System.gc();
    IntStream.range(0, 1000).forEach(i -> NativeString.of("lost"));
    assertEquals(ByteBuffer.wrap(bytes("kept")), view);
    assertEquals(4, view.capacity());
    assertThrows(ReadOnlyBufferException.class, () -> view.put(0, (byte) 0));
  }

  @Test
  void stringsThatShareABlockOutliveTheirNeighbours() throws Exception {
    Field encoded = NativeString.class.getDeclaredField("encoded");
    encoded.setAccessible(true);
    List<NativeString> kept = new ArrayList<>();
    for (int length = 0; length < 1100; length++) {
      NativeString.of("lost".repeat(length % 50));
      kept.add(NativeString.of("k".repeat(length)));
      try (StringScope strings = StringScope.open()) {
        strings.cString("x".repeat(length));
      }
    }
    System.gc();
    IntStream.range(0, 1000).forEach(i -> NativeString.of("lost"));
    for (int length = 0; length < kept.size(); length++) {
      assertEquals("k".repeat(length), kept.get(length).toString());
      assertEquals(length, kept.get(length).asByteBuffer().capacity());
      assertTrue(((RecordView) encoded.get(kept.get(length))).memory().capacity() <= 4096);
    }
  }

  @Test
  void resolveJoinsWithOneSlash() {
    String[][] cases = {
      {"a", "b", "a/b"},
      {"a/", "b", "a/b"},
      {"/", "b", "/b"},
      {"a", "/b", "/b"},
      {"", "b", "b"},
      {"a", "", "a"},
      {"a", "../b/", "a/../b/"}
    };
    for (String[] row : cases) {
      NativeString joined = NativeString.of(row[0]).resolve(NativeString.of(row[1]));
      assertEquals(row[2], joined.toString());
      if (isNative()) {
        assertEquals(row[2].length(), Probe.strlen(joined.address()));
      }
      Reference.reachabilityFence(joined);
    }
  }

  @Test
  @Tag("native")
  void cFindsTheFileAtTheAddress(@TempDir Path dir) throws IOException {
    Files.createFile(raw(dir, "%F0%9F%8C%B5"));
    NativeString present = NativeString.of(dir + "/\uD83C\uDF35");
    NativeString absent = NativeString.of(dir + "/other");
    assertEquals(0, Probe.access(present.address()));
    assertEquals(-1, Probe.access(absent.address()));
    Reference.reachabilityFence(present);
    Reference.reachabilityFence(absent);
  }

  @Test
  @Tag("process")
  void ffmPassesTheAddressToC(@TempDir Path dir) throws Exception {
    Files.writeString(
        dir.resolve("Strlen.java"),
        """
        import java.lang.foreign.*;
        public class Strlen {
          public static void main(String[] arguments) throws Throwable {
            var linker = Linker.nativeLinker();
            var strlen = linker.downcallHandle(linker.defaultLookup().find("strlen").get(),
                FunctionDescriptor.of(ValueLayout.JAVA_LONG, ValueLayout.ADDRESS));
            var text = dev.nulpad.NativeString.of("café🌵");
            System.out.print((long) strlen.invokeExact(MemorySegment.ofAddress(text.address())));
            java.lang.ref.Reference.reachabilityFence(text);
          }
        }
        """);
    assertEquals(
        "9",
        Child.run(
                dir,
                Child.javaFrom(22),
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                Child.JAR,
                "Strlen.java")
            .succeeded());
  }

  @Test
  @Tag("native")
  void theRouteThatWasAskedForIsInUse() {
    assertTrue(Nulpad.isAvailable());
    assertNull(Nulpad.unavailabilityCause());
    assertContains(
        Nulpad.describe(), "strings: " + System.getProperty("nulpad.strings", "compact") + "\n");
  }
}
