package dev.nulpad.bench;

import java.util.Random;

/** Seeded path-like strings. One character in eight is a slash. */
final class Texts {
  private Texts() {}

  static String[] generate(String script, int length, int count) {
    Random random = new Random(length);
    String[] texts = new String[count];
    for (int i = 0; i < count; i++) {
      StringBuilder text = new StringBuilder().appendCodePoint(letter(script, random, true));
      while (text.length() < length) {
        boolean isSlash = text.length() == length - 1 || random.nextInt(8) == 0;
        text.appendCodePoint(isSlash ? '/' : letter(script, random, false));
      }
      texts[i] = text.toString();
    }
    return texts;
  }

  private static int letter(String script, Random random, boolean isFirst) {
    int ascii = 'a' + random.nextInt(26);
    return switch (script) {
      case "ascii" -> ascii;
      case "accented" -> isFirst || random.nextInt(6) == 0 ? 0xE0 + random.nextInt(23) : ascii;
      case "cjk" -> 0x4E00 + random.nextInt(0x5000);
      case "emoji" -> 0x1F300 + random.nextInt(0x300);
      default -> throw new IllegalArgumentException(script);
    };
  }
}
