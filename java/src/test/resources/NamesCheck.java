import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collections;
import java.util.Objects;
import java.util.Random;

/**
 * Compares the {@code Names} class of either JNI example with the JDK that it runs on. It is
 * compiled for Java 8, and so does without JUnit.
 */
public final class NamesCheck {
  /** Around the ends of the buffers on the stack, and the switch between ways to read. */
  private static final int[] LONG_COUNTS = {
    319, 320, 321, 480, 481, 959, 960, 961, 1023, 1024, 1025, 2047, 2048, 4094, 4095, 4096, 20_000
  };

  private static final String[] LETTERS = {
    "a", "\u00E9", "\u6F22", "\uD83C\uDF35", "a\uD83D\uDC80"
  };

  /** The first four fit Latin-1. */
  private static final String EDGE_CHARS =
      "\0\u007F\u0080\u00FF\u0100\u07FF\u0800\uD7FF\uD800\uDBFF\uDC00\uDC80\uDCFF\uDFFF\uFFFF";

  private static final int[] EDGE_BYTES = {
    0, 0x61, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xDF, 0xE0, 0xE1, 0xED, 0xF0, 0xF1,
    0xF4, 0xF5, 0xFF
  };

  private NamesCheck() {}

  public static void main(String[] arguments) {
    Random random = new Random(1);
    for (String letter : LETTERS) {
      for (int count = 0; count <= 131; count++) {
        checkAround(repeat(letter, count), random);
      }
      for (int count : LONG_COUNTS) {
        checkAround(repeat(letter, count), random);
      }
    }
    checkEveryEnding(new byte[0]);
    checkRefusals();
    System.out.println("All agree.");
  }

  private static void checkAround(String text, Random random) {
    checkName(text);
    checkText(text);
    checkBytes(text.getBytes(UTF_8));
    for (int round = 0; round < 12 && !text.isEmpty(); round++) {
      char[] chars = text.toCharArray();
      byte[] bytes = text.getBytes(UTF_8);
      for (int damage = 0; damage <= round % 4; damage++) {
        chars[random.nextInt(chars.length)] =
            EDGE_CHARS.charAt(random.nextInt(round < 4 ? 4 : EDGE_CHARS.length()));
        bytes[random.nextInt(bytes.length)] = (byte) EDGE_BYTES[random.nextInt(EDGE_BYTES.length)];
      }
      checkText(new String(chars));
      checkBytes(Arrays.copyOf(bytes, bytes.length - round % 2));
    }
  }

  private static void checkName(String name) {
    String asBytes = new String(name.getBytes(UTF_8), ISO_8859_1);
    same(asBytes.length(), Names.utf8Size(name), name);
    same(asBytes, Names.utf8AsLatin1(name), name);
    same(name, Names.latin1AsUtf8(asBytes), name);
    refused("NUL character at index " + name.length(), () -> Names.utf8Size(name + "\0"));
  }

  private static void checkText(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    same(bytes, Names.textToBytes(text), text);
    if (text.indexOf(0) < 0) {
      same(bytes.length, Names.cTextSize(text), text);
    } else {
      refused("NUL character at index " + text.indexOf(0), () -> Names.cTextSize(text));
    }
  }

  private static void checkBytes(byte[] bytes) {
    same(new String(bytes, UTF_8), Names.bytesToText(bytes), bytes);
  }

  /** Every sequence of up to four edge bytes. */
  private static void checkEveryEnding(byte[] start) {
    checkBytes(start);
    for (int index = 0; start.length < 4 && index < EDGE_BYTES.length; index++) {
      byte[] longer = Arrays.copyOf(start, start.length + 1);
      longer[start.length] = (byte) EDGE_BYTES[index];
      checkEveryEnding(longer);
    }
  }

  private static void checkRefusals() {
    same("a\uDCFF", Names.latin1AsUtf8("a\u00FF"), "an escape");
    refused("Character outside Latin-1 at index 1", () -> Names.latin1AsUtf8("a\u03A9"));
    refused("Lone surrogate at index 0", () -> Names.utf8AsLatin1("\uD83C"));
    for (Runnable call :
        Arrays.<Runnable>asList(
            () -> Names.utf8Size(null),
            () -> Names.utf8AsLatin1(null),
            () -> Names.textToBytes(null),
            () -> Names.cTextSize(null))) {
      same("java.lang.NullPointerException: The string is null", thrownBy(call), "null");
    }
  }

  private static String repeat(String letter, int count) {
    return String.join("", Collections.nCopies(count, letter));
  }

  private static void refused(String message, Runnable call) {
    same("java.lang.IllegalArgumentException: " + message, thrownBy(call), message);
  }

  private static String thrownBy(Runnable call) {
    try {
      call.run();
      return "nothing";
    } catch (IllegalArgumentException | NullPointerException e) {
      return e.toString();
    }
  }

  private static void same(Object expected, Object actual, Object input) {
    if (!Objects.deepEquals(expected, actual)) {
      throw new AssertionError(
          "Input, expected, actual: "
              + Arrays.deepToString(new Object[] {input, expected, actual}));
    }
  }
}
