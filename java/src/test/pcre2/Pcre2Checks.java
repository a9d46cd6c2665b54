import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nulpad.Nulpad;
import example.pcre2.Regex;
import example.pcre2.Regex.Match;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Compares {@code examples/pcre2} with {@code java.util.regex}. {@code Pcre2Test} runs it. */
public final class Pcre2Checks {
  private static final String CACTUS = "\uD83C\uDF35";
  private static final String HAN = "\u6F22";

  /** Characters of one to four bytes, and then halves of surrogate pairs. */
  private static final List<String> PIECES =
      List.of(
          "a",
          "word",
          " ",
          "?",
          "\0",
          "\u00E9",
          HAN,
          "\u304B",
          CACTUS,
          "\uD842\uDFB7",
          "\uD83C",
          "\uDF35",
          "\uDCC3\uDCA9");

  /** Both engines read these alike. The second half can match nothing. */
  private static final List<String> PATTERNS =
      List.of(
          ".",
          "\\w+",
          "[^a ]{2}",
          "\\?+",
          "\0",
          CACTUS + "+",
          "(" + HAN + "|\u00E9)(.)",
          "\\p{sc=Han}+",
          "[\\x{1F300}-\\x{1F5FF}].",
          "",
          "a*",
          CACTUS + "*",
          "|a",
          "\\b",
          "$",
          "(?=" + HAN + ")",
          "(?<=" + CACTUS + ")");

  private Pcre2Checks() {}

  public static void main(String[] arguments) {
    PATTERNS.forEach(Pcre2Checks::matchesAreTheJdks);
    errorsCarryPcre2sMessage();
    misuseIsAnException();
    System.out.println(Nulpad.backend());
  }

  private static void matchesAreTheJdks(String pattern) {
    Random random = new Random(1);
    Pattern oracle = Pattern.compile(pattern, Pattern.UNICODE_CHARACTER_CLASS);
    try (Regex regex = Regex.compile(pattern)) {
      for (int size = 0; size < 100; size++) {
        StringBuilder pieces = new StringBuilder();
        random.ints(size, 0, PIECES.size()).forEach(i -> pieces.append(PIECES.get(i)));
        String text = pieces.toString();
        int middle = text.offsetByCodePoints(0, text.codePointCount(0, text.length()) / 2);
        for (int from : List.of(0, middle, text.length())) {
          assertEquals(
              findAll(oracle, text, from), regex.findAll(text, from), pattern + " in " + text);
        }
      }
    }
  }

  private static List<Match> findAll(Pattern pattern, String text, int from) {
    // This turns each lone surrogate into a question mark, and moves no char.
    String wellFormed = new String(text.getBytes(UTF_8), UTF_8);
    Matcher matcher = pattern.matcher(wellFormed);
    List<Match> matches = new ArrayList<>();
    for (boolean found = matcher.find(from); found; found = matcher.find()) {
      // The JDK also finds empty matches inside a surrogate pair, where UTF-8 has no offset.
      int start = matcher.start();
      if (start == text.length() || !Character.isLowSurrogate(wellFormed.charAt(start))) {
        matches.add(new Match(start, matcher.end()));
      }
    }
    return matches;
  }

  private static void errorsCarryPcre2sMessage() {
    assertRefused(CACTUS + HAN + "(", "missing closing parenthesis", 4);
    assertRefused(HAN + "\\C", "using \\C is disabled by the application", 3);
    // PCRE2 stops after the first byte of the last character.
    assertRefused(CACTUS + "\\p" + HAN, "malformed \\P or \\p sequence", 5);
    try (Regex slow = Regex.compile("(*LIMIT_MATCH=10)(.+)+\\d")) {
      assertEquals(
          "match limit exceeded",
          assertThrows(IllegalStateException.class, () -> slow.findAll(HAN.repeat(20), 0))
              .getMessage());
    }
  }

  private static void assertRefused(String pattern, String message, int index) {
    PatternSyntaxException failure =
        assertThrows(PatternSyntaxException.class, () -> Regex.compile(pattern));
    assertEquals(message, failure.getDescription());
    assertEquals(index, failure.getIndex());
  }

  private static void misuseIsAnException() {
    Regex any = Regex.compile(".");
    for (int from : List.of(-1, 1, 3)) {
      assertThrows(IllegalArgumentException.class, () -> any.findAll(CACTUS, from));
    }
    any.close();
    any.close();
    assertThrows(IllegalStateException.class, () -> any.findAll("a", 0));
  }
}
