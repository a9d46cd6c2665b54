package dev.nulpad.internal.pattern;

import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.util.List;

/** A compiled glob, as both back ends take it. Immutable. */
public final class GlobProgram {
  /**
   * The words of one {@link Automaton} for includes and excludes. Where case is ignored, its table
   * has ordered pairs of a character and the one that it counts as.
   */
  public final int[] tokens;

  public final boolean stopsAtPackages;

  private final List<String> patterns;
  private final boolean ignoresCase;
  private final Progress start;

  /** Null if there are none. */
  private final RegexRules rules;

  /** How far both kinds of pattern have got in one directory. */
  public record Progress(Automaton.State includes, Automaton.State excludes) {
    /**
     * For a directory that links have led back to: without the includes that were at the same point
     * on the earlier visit. Null if none is left, which makes it a loop.
     */
    public Progress beyond(Progress earlier) {
      Automaton.State rest = includes.without(earlier.includes);
      return rest.isEmpty() ? null : new Progress(rest, excludes);
    }
  }

  /** {@code below} is null unless the entry is a directory that can hold a match. */
  public record Verdict(boolean matches, Progress below) {}

  GlobProgram(Automaton automaton, List<String> patterns, GlobSource source, RegexRules rules) {
    this.tokens = automaton.words;
    this.start =
        new Progress(
            automaton.startAt(automaton.after(Tokens.ROOT, Tokens.INCLUDE)),
            automaton.startAt(automaton.after(Tokens.ROOT, Tokens.EXCLUDE)));
    this.patterns = patterns;
    this.ignoresCase = source.ignoresCase();
    this.stopsAtPackages = source.stopsAtPackages();
    this.rules = rules;
  }

  /** A pattern that the encoding cannot carry would match nothing, in silence. */
  public void requireEncodable(NameCodec codec) {
    try {
      for (String pattern : patterns) {
        codec.measure(pattern);
      }
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }

  public Progress start() {
    return start;
  }

  public Verdict judge(Progress here, String name, boolean isDirectory) {
    String folded = ignoresCase ? fold(name) : name;
    Automaton.Reading included = here.includes.read(folded);
    Automaton.State includes = isDirectory ? included.below() : null;
    boolean leadsOn = includes != null && !includes.isEmpty();
    if (included.rank(false) == 0 && !leadsOn) {
      return new Verdict(false, null);
    }
    Automaton.Reading excluded = here.excludes.read(folded);
    Automaton.State excludes = leadsOn ? excluded.below() : null;
    return new Verdict(
        included.rank(false) > 0 && excluded.rank(false) == 0,
        leadsOn && !excludes.matchesAll() ? new Progress(includes, excludes) : null);
  }

  /** The few names that alone can matter in a directory, or null. */
  public List<String> onlyNames(Progress here, int most, int longest) {
    return ignoresCase ? null : here.includes.spellOut(most, longest);
  }

  /** Whether a file that {@link #judge} lets through must also pass {@link #allows}. */
  public boolean hasExpressions() {
    return rules != null;
  }

  /** What the regular expressions say of a path below the root. */
  public boolean allows(String path) {
    return rules == null || rules.allow(path);
  }

  public boolean matches(String path) {
    Progress here = start();
    for (int from = 0; here != null; ) {
      int slash = path.indexOf('/', from);
      String name = path.substring(from, slash < 0 ? path.length() : slash);
      if (name.isEmpty() || slash < 0) {
        return !name.isEmpty() && judge(here, name, false).matches && allows(path);
      }
      here = judge(here, name, true).below;
      from = slash + 1;
    }
    return false;
  }

  private static String fold(String name) {
    char[] units = name.toCharArray();
    for (int index = 0; index < units.length; index++) {
      units[index] = Character.toUpperCase(units[index]);
    }
    return new String(units);
  }
}
