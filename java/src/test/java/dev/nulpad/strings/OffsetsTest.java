package dev.nulpad.strings;

import static dev.nulpad.strings.TextScopeTest.refusal;
import static dev.nulpad.support.Child.assertContains;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.StringScope;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A char index stands for the length of the bytes of all the text before it. */
class OffsetsTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32", "UTF-32LE", "UTF-32BE"})
  void anyOffsetInAnyOrder(String name) {
    Charset charset = Charset.forName(name);
    Random random = new Random(1);
    for (int round = 0; round < 100; round++) {
      String whole = Samples.text(random, "a\0\u00E9\u6F22💡\uD83D \uDCA1\uFEFF", 40);
      int from = random.nextInt(20);
      String text = whole.substring(from, from + random.nextInt(21));
      Map<Integer, Integer> offsets = new HashMap<>();
      Map<Integer, Integer> indices = new HashMap<>();
      for (int index = 0; index <= text.length(); index++) {
        if (index == 0 || text.codePointAt(index - 1) <= 0xFFFF) {
          offsets.put(index, text.substring(0, index).getBytes(charset).length);
          indices.put(offsets.get(index), index);
        }
      }
      try (StringScope strings = StringScope.text(charset)) {
        long other = strings.cString("💡".repeat(30));
        long address = strings.counted(whole, from, from + text.length());
        for (int question = 0; question < 40; question++) {
          int index = random.nextInt(-1, text.length() + 2);
          if (offsets.containsKey(index)) {
            assertEquals(offsets.get(index), strings.byteOffset(address, index));
          } else {
            refusal(() -> strings.byteOffset(address, index));
          }
          int offset = random.nextInt(-1, strings.length(address) + 2);
          if (indices.containsKey(offset)) {
            assertEquals(indices.get(offset), strings.charIndex(address, offset));
          } else {
            refusal(() -> strings.charIndex(address, offset));
          }
          assertEquals(question / 2 * 2, strings.charIndex(other, question / 2 * 4));
        }
      }
    }
  }

  /** If each call started again, or the strings shared a cursor, this would not end. */
  @Test
  void risingOffsetsInTwoStringsCostOnePass() {
    int count = 500_000;
    try (StringScope strings = StringScope.text()) {
      long narrow = strings.cString("\u00E9".repeat(count));
      long wide = strings.cString("\u6F22".repeat(count));
      for (int index = 1; index <= count; index++) {
        assertEquals(index, strings.charIndex(narrow, 2 * index));
        assertEquals(index - 1, strings.charIndex(narrow, 2 * index - 2));
        assertEquals(3 * index, strings.byteOffset(wide, index));
      }
    }
  }

  @Test
  void aRefusalSaysWhy() {
    try (StringScope strings = StringScope.text()) {
      long text = strings.cString("a💡");
      assertContains(refusal(() -> strings.charIndex(text, 2)), "2 is inside a character");
      assertContains(refusal(() -> strings.byteOffset(text, 2)), "2 is inside a character");
      assertContains(refusal(() -> strings.charIndex(text, 6)), "6 is outside");
      assertContains(refusal(() -> strings.byteOffset(text, -1)), "-1 is outside");
    }
    for (StringScope strings :
        List.of(
            StringScope.open(),
            StringScope.text(ISO_8859_1),
            StringScope.text(US_ASCII),
            StringScope.text(UTF_16))) {
      try (strings) {
        long text = strings.cString("a");
        assertContains(refusal(() -> strings.charIndex(text, 0)), "Offsets need a text scope");
        assertContains(refusal(() -> strings.byteOffset(text, 0)), "Offsets need a text scope");
      }
    }
  }
}
