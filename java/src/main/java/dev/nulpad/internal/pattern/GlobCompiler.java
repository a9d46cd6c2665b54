package dev.nulpad.internal.pattern;

import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.Refusal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns a glob's patterns into an {@link Automaton}. */
public final class GlobCompiler {
  static final int MOST_PATTERNS = 100_000;
  private static final int MOST_CHARACTERS = 4 << 20;

  private final AutomatonBuilder tokens;
  private final BitSet letters = new BitSet();
  private final List<Expression> includeExpressions = new ArrayList<>();
  private final List<Expression> excludeExpressions = new ArrayList<>();
  private final Dialect dialect;
  private final boolean ignoresCase;

  /** The first token of the patterns that are being added. */
  private int section = Tokens.INCLUDE;

  private GlobCompiler(GlobSource source, int expectedTokens) {
    this.tokens = new AutomatonBuilder(expectedTokens);
    this.dialect = source.dialect();
    this.ignoresCase = source.ignoresCase();
  }

  public static GlobProgram compile(GlobSource source) {
    List<String> all = new ArrayList<>(source.includes());
    all.addAll(source.excludes());
    long characters = all.stream().mapToLong(String::length).sum();
    if (all.size() > MOST_PATTERNS || characters > MOST_CHARACTERS) {
      throw new IllegalArgumentException(
          "A glob has at most "
              + MOST_PATTERNS
              + " patterns, with "
              + MOST_CHARACTERS
              + " characters in all");
    }
    all.forEach(GlobCompiler::checkText);
    GlobCompiler compiler = new GlobCompiler(source, (int) characters + 4 * all.size());
    source.includes().forEach(compiler::addPattern);
    if (source.includes().isEmpty() && source.dialect() != Dialect.BAZEL
        || !compiler.includeExpressions.isEmpty()) {
      compiler.addPattern("**");
    }
    compiler.section = Tokens.EXCLUDE;
    source.excludes().forEach(compiler::addPattern);
    if (source.hasDefaultExcludes()) {
      source.dialect().defaultExcludes().forEach(compiler::ant);
    }
    compiler.addFolds();
    return new GlobProgram(compiler.tokens.build(), all, source, compiler.regexRules(source));
  }

  private static void checkText(String pattern) {
    if (pattern.length() > PathStrings.MAX_UNITS) {
      throw refusal(pattern, "The pattern is longer than any path", PathStrings.MAX_UNITS);
    } else if (pattern.indexOf(0) >= 0) {
      throw refusal(pattern, Refusal.NUL, pattern.indexOf(0));
    }
  }

  /** Null if the glob has no regular expression. */
  private RegexRules regexRules(GlobSource source) {
    if (includeExpressions.isEmpty()) {
      return excludeExpressions.isEmpty()
          ? null
          : new RegexRules(List.of(), excludeExpressions, null);
    }
    List<String> others = source.includes().stream().filter(given -> !isRegex(given)).toList();
    GlobSource rest = new GlobSource(dialect, others, List.of(), false, ignoresCase, false);
    return new RegexRules(
        includeExpressions, excludeExpressions, others.isEmpty() ? null : compile(rest));
  }

  private static boolean isRegex(String given) {
    return !unwrap(given.trim(), "%regex[").equals(given.trim());
  }

  /** What is between Maven's prefix and a bracket, or else the whole pattern. */
  private static String unwrap(String pattern, String prefix) {
    // Maven does not unwrap fewer than two characters.
    boolean isWrapped =
        pattern.startsWith(prefix)
            && pattern.endsWith("]")
            && pattern.length() > prefix.length() + 2;
    return isWrapped ? pattern.substring(prefix.length(), pattern.length() - 1) : pattern;
  }

  private void addPattern(String given) {
    if (dialect == Dialect.BAZEL) {
      bazel(given, section == Tokens.EXCLUDE);
    } else if (dialect == Dialect.ANT) {
      ant(given);
    } else if (dialect == Dialect.GRADLE) {
      addLeniently(withSlashes(given));
    } else if (isRegex(given)) {
      // To Maven an escaped backslash is a separator.
      String regex = unwrap(given.trim(), "%regex[").replace("\\\\", "/");
      (section == Tokens.INCLUDE ? includeExpressions : excludeExpressions)
          .add(new Expression(given, regex));
    } else {
      addLeniently(unwrap(withSlashes(given.trim()), "%ant["));
    }
  }

  private static String withSlashes(String given) {
    String pattern = given.replace('\\', '/');
    return pattern.endsWith("/") ? pattern + "**" : pattern;
  }

  private void ant(String given) {
    if (given.matches("(?s)%(regex|ant)\\[.*]")) {
      throw refusal(given, "%regex[] and %ant[] need Glob.maven", 0);
    }
    addNames(names(given, withSlashes(given), false));
  }

  /** Maven and Gradle refuse no pattern: one that no path can match selects nothing. */
  private void addLeniently(String pattern) {
    List<String> names = Stream.of(pattern.split("/")).filter(name -> !name.isEmpty()).toList();
    if (!names.contains(".") && !names.contains("..")) {
      addNames(names);
    }
  }

  private void addNames(List<String> names) {
    List<String> all = new ArrayList<>(names);
    if (dialect == Dialect.GRADLE && section == Tokens.EXCLUDE && !names.isEmpty()) {
      // Gradle does not enter a directory that is excluded. So "db/*" is "db/**/*", in which form
      // it shows that db need not be opened.
      all.add(names.size() - (names.get(names.size() - 1).equals("*") ? 1 : 0), "**");
    }
    add(all, this::wildcards, true);
  }

  private void bazel(String pattern, boolean isExclude) {
    List<String> names = names(pattern, pattern, true);
    int stars = pattern.indexOf("**/*");
    String head = pattern.substring(0, Math.max(stars, 0));
    String tail = stars < 0 ? "*" : pattern.substring(stars + "**/*".length());
    if (isExclude && !(head + tail).contains("*") && !(head + tail).contains("?")) {
      // Bazel compares only the two ends of such an exclude, so it also takes dot files.
      add(names, this::wildcards, true);
      addOverlaps(pattern, head, tail);
    } else {
      add(names, this::bazelName, isExclude);
    }
  }

  /** Excludes the paths that start with {@code head} and end with {@code tail}, which overlap. */
  private void addOverlaps(String pattern, String head, String tail) {
    int[] overlaps =
        IntStream.rangeClosed(1, Math.min(head.length(), tail.length()))
            .filter(shared -> head.regionMatches(head.length() - shared, tail, 0, shared))
            .limit(2)
            .toArray();
    if (overlaps.length == 1) {
      add(List.of((head + tail.substring(overlaps[0])).split("/")), this::wildcards, true);
    } else if (overlaps.length > 1) {
      // A pattern for each would take memory in the square of the length.
      String regex = "(?=" + Pattern.quote(head) + ").*" + Pattern.quote(tail);
      excludeExpressions.add(new Expression(pattern, (ignoresCase ? "(?siu)" : "(?s)") + regex));
    }
  }

  /** The names of {@code pattern}, which is {@code given} with slashes as its only separator. */
  private static List<String> names(String given, String pattern, boolean isBazel) {
    if (pattern.startsWith("/")) {
      throw refusal(given, "The pattern is absolute", 0);
    }
    List<String> names = new ArrayList<>();
    int index = 0;
    for (String name : pattern.split("/", -1)) {
      if (name.equals(".") || name.equals("..")) {
        throw refusal(given, "A segment is '" + name + "'", index);
      } else if (isBazel && name.isEmpty()) {
        throw refusal(
            given, pattern.isEmpty() ? "The pattern is empty" : "A segment is empty", index);
      } else if (isBazel && name.contains("**") && !name.equals("**")) {
        throw refusal(given, "** is not a segment of its own", index + name.indexOf("**"));
      } else if (!name.isEmpty()) {
        names.add(name);
      }
      index += name.length() + 1;
    }
    return names;
  }

  /** With {@code takesBase}, {@code a/**} also matches {@code a}, whatever kind of file that is. */
  private void add(List<String> names, Consumer<String> addName, boolean takesBase) {
    int end = names.size();
    while (end > 0 && names.get(end - 1).equals("**")) {
      end--;
    }
    if (end > 0 && (takesBase || end == names.size())) {
      addPath(names.subList(0, end), addName);
      tokens.accept(1, false);
    }
    if (end < names.size()) {
      addPath(names.subList(0, end + 1), addName);
      tokens.add(Tokens.STAR).accept(1, false);
    }
  }

  private void addPath(List<String> names, Consumer<String> addName) {
    tokens.add(section);
    for (int index = 0; index < names.size(); index++) {
      if (names.get(index).equals("**")) {
        tokens.add(Tokens.DIRECTORIES);
      } else {
        addName.accept(names.get(index));
        if (index + 1 < names.size()) {
          tokens.add(Tokens.SLASH);
        }
      }
    }
  }

  private void bazelName(String name) {
    if (name.length() > 1 && name.startsWith("*") || name.startsWith("?")) {
      tokens.add(Tokens.UNDOTTED);
    }
    // With one star at an end, Bazel compares the rest as it stands.
    int star = name.indexOf('*');
    addName(
        name, star < 0 || star != name.lastIndexOf('*') || star > 0 && star < name.length() - 1);
  }

  private void wildcards(String name) {
    addName(name, true);
  }

  private void addName(String name, boolean hasQuestionMarks) {
    for (int index = 0; index < name.length(); index++) {
      char unit = name.charAt(index);
      if (unit == '?' && hasQuestionMarks) {
        tokens.add(Tokens.ANY);
      } else if (unit != '*') {
        char letter = ignoresCase ? Character.toUpperCase(unit) : unit;
        letters.set(letter);
        tokens.add(letter);
      } else {
        tokens.add(Tokens.STAR);
      }
    }
  }

  private void addFolds() {
    for (int unit = 0; ignoresCase && unit <= Character.MAX_VALUE; unit++) {
      char upper = Character.toUpperCase((char) unit);
      if (upper != unit && letters.get(upper)) {
        tokens.addToTable(unit, upper);
      }
    }
  }

  private static PatternSyntaxException refusal(String pattern, String cause, int index) {
    return Refusals.badPattern(pattern, cause, index);
  }
}
