package dev.nulpad.strings;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.RawMemory.contents;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;

import dev.nulpad.StringScope;
import dev.nulpad.internal.strings.kernel.Routes;
import dev.nulpad.support.RawMemory;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** A text scope gives what the JDK's charsets give, on every route. */
class TextScopeTest {
  private static final String CHARSETS = "dev.nulpad.strings.Samples#CHARSETS";

  static String refusal(Executable call) {
    return assertThrowsExactly(IllegalArgumentException.class, call).getMessage();
  }

  private static void assertEncoded(String text, Charset charset, StringScope in, long address) {
    byte[] expected = text.getBytes(charset);
    byte[] terminated = Arrays.copyOf(expected, expected.length + Samples.unit(charset));
    assertArrayEquals(expected, contents(address));
    assertArrayEquals(terminated, RawMemory.read(address, terminated.length));
    assertEquals(expected.length, in.length(address));
  }

  @ParameterizedTest
  @FieldSource(CHARSETS)
  void itEncodesAsGetBytesDoes(Charset charset) throws Throwable {
    List<String> texts = Samples.texts(charset);
    Routes.each(
        () -> {
          Random random = new Random(3);
          for (String text : texts) {
            try (StringScope strings = StringScope.text(charset)) {
              if (random.nextInt(4) == 0) {
                strings.wipeOnClose();
              }
              assertEncoded(text, charset, strings, strings.counted(text));
              int to = random.nextInt(text.length() + 1);
              int from = random.nextInt(to + 1);
              assertEncoded(
                  text.substring(from, to), charset, strings, strings.counted(text, from, to));
              if (text.indexOf(0) < 0) {
                assertEncoded(text, charset, strings, strings.cString(text));
              } else {
                String message = refusal(() -> strings.cString(text));
                assertEquals("NUL character at index " + text.indexOf(0), message);
              }
            }
          }
        });
  }

  @ParameterizedTest
  @FieldSource(CHARSETS)
  void surrogatesAreExactWhereALongTextIsCut(Charset charset) throws Throwable {
    Routes.each(
        () -> {
          try (StringScope strings = StringScope.text(charset)) {
            for (int before = 4093; before < 4098; before++) {
              for (String middle : List.of("💡", "\uD83D💡", "💡\uDCA1", "\uD83D\uD83Da")) {
                String text = "\u6F22".repeat(before) + middle + "b".repeat(4200);
                assertEncoded(text, charset, strings, strings.cString(text));
              }
            }
          }
        });
  }

  @Test
  void aLongTextThatOnlyLooksLikeAsciiOutgrowsItsRoom() throws Throwable {
    Routes.each(
        () -> {
          for (int run : new int[] {128, 2048, 20_000}) {
            String text = ("a" + "💡".repeat(run) + "\u6F22").repeat(16);
            try (StringScope strings = StringScope.text()) {
              long before = strings.cString("before");
              assertEncoded(text, UTF_8, strings, strings.cString(text));
              assertEncoded("before", UTF_8, strings, before);
            }
          }
        });
  }

  @ParameterizedTest
  @FieldSource(CHARSETS)
  void itDecodesAsNewStringDoes(Charset charset) throws Throwable {
    List<byte[]> replies = Samples.replies(charset);
    Routes.each(
        () -> {
          for (byte[] reply : replies) {
            try (StringScope strings = StringScope.text(charset)) {
              long buffer = strings.buffer(reply.length);
              assertEquals("", strings.decode(buffer));
              RawMemory.write(buffer, reply);
              assertEquals(new String(reply, charset), strings.decode(buffer, reply.length));
              assertEquals(Samples.upToTerminator(reply, charset), strings.decode(buffer));
            }
          }
        });
  }

  @Test
  void textIsNotTreatedAsAFileName() throws Throwable {
    Routes.each(
        () -> {
          try (StringScope strings = StringScope.text()) {
            assertEquals("? ok", strings.decode(strings.cString("💡 ok".substring(1))));
            assertEquals("?", strings.decode(strings.cString("💡 ok".substring(0, 1))));
            assertEquals("??", strings.decode(strings.cString("\uDCC3\uDCA9")));
            long reply = strings.buffer(5);
            RawMemory.write(reply, HexFormat.of().parseHex("2d4158802d"));
            assertEquals("-AX\uFFFD-", strings.decode(reply));
          }
        });
  }

  @Test
  void nullIsTheAddressZero() {
    for (StringScope strings : List.of(StringScope.text(), StringScope.open())) {
      try (strings) {
        assertEquals(0, strings.cStringOrNull(null));
        assertEquals(0, strings.countedOrNull(null));
        assertEquals(0, strings.length(0));
        assertNotEquals(0, strings.cStringOrNull(""));
        assertEncoded("a\0b", UTF_8, strings, strings.countedOrNull("a\0b"));
        assertEncoded("\u00E9", UTF_8, strings, strings.cStringOrNull("\u00E9"));
        refusal(() -> strings.cStringOrNull("a\0b"));
        assertThrows(NullPointerException.class, () -> strings.counted(null, 0, 0));
      }
    }
  }

  @Test
  void aSliceFailsAsSubstringDoes() {
    int[][] ranges = {{-1, 2}, {2, 1}, {0, 4}, {4, 4}, {1, Integer.MIN_VALUE}};
    try (StringScope strings = StringScope.open()) {
      for (int[] range : ranges) {
        assertThrowsExactly(
            assertThrows(RuntimeException.class, () -> "abc".substring(range[0], range[1]))
                .getClass(),
            () -> strings.counted("abc", range[0], range[1]));
      }
      assertEquals(
          refusal(() -> strings.counted("b\uD83D")), refusal(() -> strings.counted("ab💡", 1, 3)));
    }
  }

  @Test
  void otherCharsetsAreRefused() {
    assertContains(refusal(() -> StringScope.text(Charset.forName("KOI8-R"))), "KOI8-R");
    assertThrows(NullPointerException.class, () -> StringScope.text(null));
  }

  @Test
  void anArgvHasTheScopesCharset() {
    try (StringScope strings = StringScope.text(UTF_16LE)) {
      long argv = strings.argv(List.of("a", "\u6F22"));
      assertEncoded("\u6F22", UTF_16LE, strings, RawMemory.pointer(argv, 1));
      assertEquals(
          "texts[1]: NUL character at index 2",
          refusal(() -> strings.argv(List.of("user", "pw\0secret"))));
    }
  }

  @Test
  void onlyAnAddressThatTheScopeReturnedIsTakenBack() {
    try (StringScope strings = StringScope.text();
        StringScope other = StringScope.text()) {
      long text = strings.cString("some text");
      long empty = strings.buffer(0);
      long buffer = strings.buffer(9);
      long argv = strings.argv(List.of("a"));
      assertNotEquals(empty, buffer);
      RawMemory.write(buffer, "123456789abcdef".getBytes(UTF_8));
      RawMemory.write(text - 4, new byte[] {-1, -1, -1, 127});
      // The second time, they are in a block that is no longer being filled.
      for (int round = 0; round < 2; round++) {
        assertEquals(9, strings.length(text));
        assertEquals("", strings.decode(empty));
        assertEquals("123456789", strings.decode(buffer));
        assertEquals("text\0", strings.decode(text + 5, 5));
        refusal(() -> strings.decode(buffer, 14));
        refusal(() -> strings.decode(empty, 1));
        refusal(() -> strings.decode(text, 11));
        refusal(() -> strings.length(buffer));
        refusal(() -> strings.decode(0));
        for (long wrong :
            new long[] {text + 1, text - 4, buffer + 8, argv, other.cString("a"), -1}) {
          assertContains(refusal(() -> strings.length(wrong)), "not a string of this scope");
          assertContains(refusal(() -> strings.charIndex(wrong, 0)), "not a string of this scope");
          assertContains(refusal(() -> strings.decode(wrong)), "starts no buffer or string");
        }
        strings.buffer(100_000);
      }
    }
  }

  @Test
  void eachOfManyStringsKeepsItsLength() {
    try (StringScope strings = StringScope.text()) {
      long[] addresses = new long[20_000];
      Arrays.setAll(addresses, i -> strings.cString("x".repeat(i % 50)));
      for (int i = 0; i < addresses.length; i++) {
        assertEquals(i % 50, strings.length(addresses[i]));
      }
    }
  }
}
