package dev.nulpad.strings;

import static dev.nulpad.strings.TextScopeTest.refusal;
import static dev.nulpad.support.Child.assertContains;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.nulpad.ForeignText;
import dev.nulpad.StringScope;
import dev.nulpad.internal.strings.kernel.Routes;
import dev.nulpad.support.RawMemory;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Foreign memory reads as {@code new String} does, and no further than the string goes. */
class ForeignTextTest {
  private static final String CHARSETS = "dev.nulpad.strings.Samples#CHARSETS";

  @ParameterizedTest
  @FieldSource(CHARSETS)
  void itReadsAsNewStringDoesAtAnyAlignment(Charset charset) throws Throwable {
    ForeignText reader = ForeignText.of(charset);
    List<byte[]> replies = Samples.replies(charset);
    Routes.each(
        () -> {
          int shift = 0;
          for (byte[] reply : replies) {
            try (StringScope memory = StringScope.text()) {
              byte[] terminated = Arrays.copyOf(reply, reply.length + 8);
              long address = memory.buffer(terminated.length + 8) + shift++ % 8;
              RawMemory.write(address, terminated);
              assertEquals(new String(reply, charset), reader.read(address, reply.length));
              assertEquals(Samples.upToTerminator(terminated, charset), reader.read(address));
              assertEquals(
                  Samples.upToTerminator(reply, charset), reader.readUpTo(address, reply.length));
            }
          }
        });
  }

  /** A read of either neighbouring page would end the JVM. */
  @ParameterizedTest
  @FieldSource(CHARSETS)
  @Tag("unix")
  void itTouchesNoPageThatTheStringDoesNot(Charset charset) throws Throwable {
    ForeignText reader = ForeignText.of(charset);
    int size = 1 << 16;
    long start = RawMemory.betweenGuardPages(size);
    Random random = new Random(1);
    Routes.each(
        () -> {
          for (int length = 0; length < 3000; length += length < 140 ? 1 : 443) {
            for (String script : List.of("a", "a\u00E9", "\u6F22💡")) {
              byte[] bytes = Samples.text(random, script, length).getBytes(charset);
              byte[] terminated = Arrays.copyOf(bytes, bytes.length + Samples.unit(charset));
              String expected = new String(bytes, charset);
              for (long address : new long[] {start, start + size - terminated.length}) {
                RawMemory.write(address, terminated);
                assertEquals(expected, reader.read(address));
                assertEquals(expected, reader.readUpTo(address, Integer.MAX_VALUE));
              }
              long field = start + size - bytes.length;
              RawMemory.write(field, bytes);
              assertEquals(expected, reader.readUpTo(field, bytes.length));
              assertEquals(expected, reader.read(field, bytes.length));
            }
          }
        });
  }

  @Test
  void nullAndBadLengths() {
    ForeignText reader = ForeignText.of(UTF_8);
    assertNull(reader.read(0));
    assertNull(reader.read(0, 5));
    assertNull(reader.readUpTo(0, 5));
    assertContains(refusal(() -> reader.read(0, -1)), "length is negative");
    assertContains(refusal(() -> reader.readUpTo(0, -1)), "maxBytes is negative");
    assertContains(refusal(() -> reader.read(8, Integer.MAX_VALUE)), "at most 1073741824");
    refusal(() -> ForeignText.of(Charset.forName("KOI8-R")));
  }

  /** Rust gives an empty slice the address 1, and C may give one past the end of a mapping. */
  @Test
  void noBytesAreReadForALengthOfZero() throws Throwable {
    ForeignText reader = ForeignText.of(UTF_8);
    Routes.each(
        () -> {
          for (long address : new long[] {1, 1L << 29, Long.MAX_VALUE, -1}) {
            assertEquals("", reader.read(address, 0));
            assertEquals("", reader.readUpTo(address, 0));
          }
        });
  }
}
