package example.pcre2;

/** Prints the words of a text, each with its range of chars. */
public final class Demo {
  private Demo() {}

  public static void main(String[] arguments) {
    String text = "🌵 café 漢字";
    try (Regex words = Regex.compile("\\w+")) {
      for (Regex.Match match : words.findAll(text, 0)) {
        String word = text.substring(match.start(), match.end());
        System.out.println(match.start() + " to " + match.end() + ": " + word);
      }
    }
  }
}
