package dev.nulpad.bench;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Real lengths and scripts: the lines of the messages of the JDK's tools, in English, German,
 * Japanese and Chinese. They are read from a JDK's {@code src.zip}.
 */
final class Messages {
  private static final Pattern ENTRY = Pattern.compile("(?m)^ *\\{ \"[^\"]+\", \"(.+)\" },$");

  private Messages() {}

  /** A seeded sample, in random order. */
  static String[] sample(int count) throws IOException {
    List<String> lines = new ArrayList<>();
    try (ZipFile sources = new ZipFile(System.getProperty("bench.sources"))) {
      for (ZipEntry entry : Collections.list(sources.entries())) {
        if (entry.getName().matches("jdk\\.(compiler|jartool|javadoc|jshell)/.*_ja\\.java")) {
          for (String language : List.of("", "_de", "_ja", "_zh_CN")) {
            add(sources, entry.getName().replace("_ja.java", language + ".java"), lines);
          }
        }
      }
    }
    Collections.shuffle(lines, new Random(1));
    // Copies, so that they lie together in memory as the generated texts do.
    return lines.subList(0, count).stream()
        .map(line -> new String(line.toCharArray()))
        .toArray(String[]::new);
  }

  private static void add(ZipFile sources, String name, List<String> lines) throws IOException {
    ZipEntry entry = sources.getEntry(name);
    byte[] source = entry == null ? new byte[0] : sources.getInputStream(entry).readAllBytes();
    for (Matcher found = ENTRY.matcher(new String(source, StandardCharsets.UTF_8));
        found.find(); ) {
      // A properties file has the same escapes.
      Properties unescaped = new Properties();
      unescaped.load(new StringReader("message=" + found.group(1)));
      unescaped.getProperty("message").lines().filter(line -> !line.isBlank()).forEach(lines::add);
    }
  }
}
