package dev.nulpad.strings;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded text and bytes, well-formed and not, at the lengths where a route or a kernel changes. */
final class Samples {
  static final List<Charset> CHARSETS =
      Stream.of("UTF-8 ISO-8859-1 US-ASCII UTF-16 UTF-16BE UTF-16LE UTF-32 UTF-32BE UTF-32LE")
          .flatMap(names -> Stream.of(names.split(" ")))
          .map(Charset::forName)
          .toList();

  private static final List<String> SCRIPTS =
      List.of("az/?", "a\u00E9\u0080\u00FF", "\u03A9 \u07FF", "\u6F22\u0800a\uFFFF", "a🌵💡");

  private static final List<String> ODD_CHARS =
      List.of(
          "\0", "\uD83D", "\uDCA1", "\uDCC3\uDCA9", "\uD83D\uD83D", "\uFEFF", "\uFFFE", "\u0100");

  private static final List<String> ODD_BYTES =
      List.of(
          ("00 80 ff c080 c3 e08080 e6bc eda080 eda0bdedb2a1 f09f92 f4908080 f8 efbfbd"
                  + " 3dd8 d83d a1dc dca1 feff fffe 0000feff fffe0000 00001100")
              .split(" "));

  private Samples() {}

  static int unit(Charset charset) {
    return charset.name().startsWith("UTF-32") ? 4 : charset.name().startsWith("UTF-16") ? 2 : 1;
  }

  /** A charset with no kernel is all the JDK's work, so a few lengths are enough for it. */
  private static int[] lengths(Charset charset) {
    if (!List.of("UTF-8", "ISO-8859-1", "UTF-16LE").contains(charset.name())) {
      return new int[] {0, 1, 2, 3, 4, 5, 7, 8, 9, 100, 4097, 8193};
    }
    IntStream edges =
        IntStream.of(256, 512, 1024, 4096, 8192, 16_384)
            .flatMap(edge -> IntStream.rangeClosed(edge - 1, edge + 1));
    return IntStream.concat(IntStream.range(0, 170), edges).toArray();
  }

  /** It may end in half a pair. */
  static String text(Random random, String script, int length) {
    int[] points = script.codePoints().toArray();
    StringBuilder text = new StringBuilder();
    while (text.length() < length) {
      text.appendCodePoint(points[random.nextInt(points.length)]);
    }
    return text.substring(0, length);
  }

  /** Each script at each length: as it is, and with something odd in it. */
  static List<String> texts(Charset charset) {
    Random random = new Random(1);
    List<String> texts = new ArrayList<>();
    for (int length : lengths(charset)) {
      for (String script : SCRIPTS) {
        String text = text(random, script, length);
        String odd = ODD_CHARS.get(random.nextInt(ODD_CHARS.size()));
        texts.add(text);
        texts.add(new StringBuilder(text).insert(place(random, length), odd).toString());
      }
    }
    return texts;
  }

  /** The same as bytes, where a length is in bytes and may cut a character. */
  static List<byte[]> replies(Charset charset) {
    Random random = new Random(2);
    List<byte[]> replies = new ArrayList<>();
    for (int length : lengths(charset)) {
      for (String script : SCRIPTS) {
        byte[] whole = text(random, script, length).getBytes(charset);
        byte[] cut = Arrays.copyOf(whole, Math.min(length, whole.length));
        byte[] odd = HexFormat.of().parseHex(ODD_BYTES.get(random.nextInt(ODD_BYTES.size())));
        byte[] damaged = whole.clone();
        int at = place(random, whole.length);
        at = Math.max(0, Math.min(at, whole.length - odd.length));
        System.arraycopy(odd, 0, damaged, at, Math.min(odd.length, whole.length));
        replies.addAll(List.of(whole, cut, damaged));
      }
    }
    return replies;
  }

  /** What comes before the first terminator, of which the last bytes may be missing. */
  static String upToTerminator(byte[] bytes, Charset charset) {
    int unit = unit(charset);
    int end = 0;
    while (end < bytes.length && !isZero(bytes, end, Math.min(end + unit, bytes.length))) {
      end += unit;
    }
    return new String(bytes, 0, Math.min(end, bytes.length), charset);
  }

  private static boolean isZero(byte[] bytes, int from, int to) {
    return from == to || bytes[from] == 0 && isZero(bytes, from + 1, to);
  }

  /** The ends are the likeliest places for a fault. */
  private static int place(Random random, int length) {
    int kind = random.nextInt(4);
    return kind == 0 ? 0 : kind == 1 ? length : random.nextInt(length + 1);
  }
}
