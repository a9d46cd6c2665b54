package dev.nulpad.support;

import static dev.nulpad.support.Support.touch;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Generated trees and patterns, from pieces that make matches and near misses likely. */
public final class Patterns {
  /** Under a locale without Unicode the peers could not read the others. */
  static final boolean HAS_UNICODE = "UTF-8".equals(System.getProperty("sun.jnu.encoding"));

  private Patterns() {}

  public static String pick(Random random, String choices) {
    String[] all = choices.split(" ");
    String chosen = all[random.nextInt(all.length)];
    return HAS_UNICODE || chosen.chars().allMatch(unit -> unit < 128) ? chosen : "a";
  }

  public static String join(Random random, String separator, int most, Supplier<String> piece) {
    return Stream.generate(piece)
        .limit(1 + random.nextInt(most))
        .collect(Collectors.joining(separator));
  }

  public static String name(Random random) {
    String name =
        join(
            random,
            "",
            2,
            () -> pick(random, "a a a b b A .x .a [a] ~ \u00E9 \u00C9 \u6F22 \uD83C\uDF35"));
    return random.nextInt(25) == 0 ? pick(random, "CVS BUILD #a# !a a-b") : name;
  }

  public static String glob(Random random) {
    return join(
        random,
        "/",
        3,
        () -> {
          int kind = random.nextInt(10);
          return kind < 3
              ? "**"
              : kind < 5
                  ? name(random)
                  : join(random, "", 3, () -> pick(random, "* * * ? a b .x [a] \u00E9"));
        });
  }

  public static List<String> some(Random random, int fewest, Supplier<String> pattern) {
    return Stream.generate(pattern).limit(fewest + random.nextInt(3)).toList();
  }

  /** Returns the directories. Links lead to a file, or to a directory that holds no link. */
  public static List<Path> tree(Path root, Random random, boolean hasLinks) throws IOException {
    List<Path> directories = new ArrayList<>(List.of(Files.createDirectories(root)));
    Path outside = Path.of(touch(root.resolveSibling("outside"), "a/b.x")).getParent();
    for (int i = 0; i < 150; i++) {
      Path entry = directories.get(random.nextInt(directories.size())).resolve(name(random));
      int kind = random.nextInt(20);
      if (Files.exists(entry, NOFOLLOW_LINKS)) {
        continue;
      } else if (kind < 5) {
        directories.add(Files.createDirectory(entry));
      } else if (kind < 7 && hasLinks) {
        Files.createSymbolicLink(entry, kind == 5 ? outside : outside.resolve("b.x"));
      } else {
        Files.createFile(entry);
      }
    }
    return directories;
  }

  public static List<String> byBytes(Collection<String> paths) {
    return paths.stream()
        .sorted(Comparator.comparing(Support::bytes, Arrays::compareUnsigned))
        .toList();
  }
}
