package dev.nulpad.internal.pattern;

import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.Refusal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/** Turns Ant's and Bazel's patterns into an {@link Automaton}. */
public final class GlobCompiler {
  private static final int MOST_PATTERNS = 100_000;
  private static final int MOST_CHARACTERS = 4 << 20;

  /** Those of Ant 1.10. Each of the first list is a directory, and stands also for all below it. */
  private static final String DEFAULT_DIRECTORIES = "CVS SCCS .svn .git .hg .bzr";

  private static final String DEFAULT_FILES =
      "*~ #*# .#* %*% ._* .cvsignore vssver.scc .gitattributes .gitignore .gitmodules .hgignore"
          + " .hgsub .hgsubstate .hgtags .bzrignore .DS_Store";

  private final AutomatonBuilder tokens;
  private final BitSet letters = new BitSet();
  private final boolean ignoresCase;

  /** The first token of the patterns that are being added. */
  private int section = Tokens.INCLUDE;

  /** Everything that makes a glob. */
  public record Source(
      boolean isBazel,
      List<String> includes,
      List<String> excludes,
      boolean hasDefaultExcludes,
      boolean ignoresCase,
      boolean stopsAtPackages) {}

  private GlobCompiler(boolean ignoresCase, int expectedTokens) {
    this.tokens = new AutomatonBuilder(expectedTokens);
    this.ignoresCase = ignoresCase;
  }

  public static GlobProgram compile(Source source) {
    List<String> all = new ArrayList<>(source.includes);
    all.addAll(source.excludes);
    long characters = all.stream().mapToLong(String::length).sum();
    if (all.size() > MOST_PATTERNS || characters > MOST_CHARACTERS) {
      throw new IllegalArgumentException(
          "A glob has at most "
              + MOST_PATTERNS
              + " patterns, with "
              + MOST_CHARACTERS
              + " characters in all");
    }
    GlobCompiler compiler = new GlobCompiler(source.ignoresCase, (int) characters + 4 * all.size());
    if (source.isBazel) {
      source.includes.forEach(pattern -> compiler.bazel(pattern, false));
    } else {
      (source.includes.isEmpty() ? List.of("**") : source.includes).forEach(compiler::ant);
    }
    compiler.section = Tokens.EXCLUDE;
    source.excludes.forEach(
        source.isBazel ? pattern -> compiler.bazel(pattern, true) : compiler::ant);
    if (source.hasDefaultExcludes) {
      Stream.of(DEFAULT_DIRECTORIES.split(" ")).forEach(name -> compiler.ant("**/" + name + "/**"));
      Stream.of(DEFAULT_FILES.split(" ")).forEach(name -> compiler.ant("**/" + name));
    }
    compiler.addFolds();
    return new GlobProgram(
        compiler.tokens.build(), all, source.ignoresCase, source.stopsAtPackages);
  }

  private void ant(String given) {
    String pattern = given.replace('\\', '/');
    if (pattern.matches("(?s)%(regex|ant)\\[.*]")) {
      throw new BadPattern(given, "Maven's %regex[] and %ant[] are not supported", 0);
    }
    List<String> names = new ArrayList<>(names(given, pattern, false));
    if (pattern.endsWith("/")) {
      names.add("**");
    }
    add(names, this::wildcards, true);
  }

  private void bazel(String pattern, boolean isExclude) {
    List<String> names = names(pattern, pattern, true);
    int stars = pattern.indexOf("**/*");
    String head = pattern.substring(0, Math.max(stars, 0));
    String tail = stars < 0 ? "*" : pattern.substring(stars + "**/*".length());
    if (isExclude && !(head + tail).contains("*") && !(head + tail).contains("?")) {
      // Bazel compares only the two ends of such an exclude, so it also takes dot files.
      add(names, this::wildcards, true);
      for (int shared = 1; shared <= Math.min(head.length(), tail.length()); shared++) {
        if (head.endsWith(tail.substring(0, shared))) {
          add(List.of((head + tail.substring(shared)).split("/")), this::wildcards, true);
        }
      }
    } else {
      add(names, this::bazelName, isExclude);
    }
  }

  /**
   * The names between the slashes of {@code pattern}, which is {@code given} with one separator.
   */
  private static List<String> names(String given, String pattern, boolean isBazel) {
    if (pattern.length() > Names.MAX_UNITS) {
      throw new BadPattern(given, "The pattern is longer than any path", Names.MAX_UNITS);
    } else if (pattern.indexOf(0) >= 0) {
      throw new BadPattern(given, Refusal.NUL, pattern.indexOf(0));
    } else if (pattern.startsWith("/")) {
      throw new BadPattern(given, "The pattern is absolute", 0);
    }
    List<String> names = new ArrayList<>();
    int index = 0;
    for (String name : pattern.split("/", -1)) {
      if (name.equals(".") || name.equals("..")) {
        throw new BadPattern(given, "A segment is '" + name + "'", index);
      } else if (isBazel && name.isEmpty()) {
        throw new BadPattern(
            given, pattern.isEmpty() ? "The pattern is empty" : "A segment is empty", index);
      } else if (isBazel && name.contains("**") && !name.equals("**")) {
        throw new BadPattern(given, "** is not a segment of its own", index + name.indexOf("**"));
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

  /** The standard message would carry the pattern's control characters into a log. */
  private static final class BadPattern extends PatternSyntaxException {
    private static final long serialVersionUID = 1;

    BadPattern(String pattern, String cause, int index) {
      super(cause, pattern, index);
    }

    @Override
    public String getMessage() {
      return new Refusal(getPattern(), getDescription(), getIndex()).getMessage();
    }
  }
}
