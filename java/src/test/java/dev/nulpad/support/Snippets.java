package dev.nulpad.support;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Pastes the code blocks of a page into a directory, as a reader would. */
public final class Snippets {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\S*)\n(.*?)^```$");
  private static final Pattern FILE_NAME = Pattern.compile("(?://|#) ([\\w/]+\\.\\w+)\n");
  private static final Pattern PRINTS = Pattern.compile("(?m)^# prints: (.*\n)");

  private Snippets() {}

  /**
   * Saves each block under the name in its first line. A shell block is run instead, with these
   * {@code NAME=VALUE} variables, and must print what its comment says.
   *
   * @return how many shell blocks ran
   */
  public static int paste(String page, Path directory, List<String> variables) throws Exception {
    int runs = 0;
    for (Matcher block = BLOCK.matcher(page); block.find(); ) {
      String code = block.group(2);
      if (block.group(1).equals("sh")) {
        Matcher prints = PRINTS.matcher(code);
        assertTrue(prints.find(), "This block does not say what it prints:\n" + code);
        assertEquals(
            prints.group(1),
            Child.run(directory, "env", variables, "sh", "-ec", code).succeeded(),
            code);
        runs++;
      } else {
        Matcher name = FILE_NAME.matcher(code);
        assertTrue(name.lookingAt(), "This block does not name its file:\n" + code);
        Path file = directory.resolve(name.group(1));
        Files.createDirectories(file.getParent());
        Files.writeString(file, code);
      }
    }
    return runs;
  }
}
