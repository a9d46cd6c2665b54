package dev.nulpad.internal;

import java.util.List;

/** A compiled glob, as both back ends take it. Immutable. */
public final class GlobProgram {
  /** See {@link Tokens}. */
  public final int[] tokens;

  public final boolean stopsAtPackages;

  private final List<String> patterns;
  private final boolean ignoresCase;

  /** Made at first use, which on the native back end may never come. */
  private volatile Progress start;

  /** How far both kinds of pattern have got in one directory. */
  public record Progress(Automaton.State includes, Automaton.State excludes) {}

  /** {@code below} is null unless the entry is a directory that can hold a match. */
  public record Verdict(boolean matches, Progress below) {}

  GlobProgram(int[] tokens, List<String> patterns, boolean ignoresCase, boolean stopsAtPackages) {
    this.tokens = tokens;
    this.patterns = patterns;
    this.ignoresCase = ignoresCase;
    this.stopsAtPackages = stopsAtPackages;
  }

  /** A pattern that the encoding cannot carry would match nothing, in silence. */
  public void requireEncodable(boolean latin1) {
    try {
      for (String pattern : patterns) {
        Names.measure(pattern, latin1);
      }
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
  }

  public Progress start() {
    if (start == null) {
      Automaton[] sections = {new Automaton(), new Automaton()};
      Automaton.Node at = null;
      for (int index = 0, section = 0; section < sections.length; index++) {
        at = at == null ? sections[section].root() : at;
        if (tokens[index] == Tokens.NEXT_SECTION) {
          section++;
          at = null;
        } else if (tokens[index] == Tokens.END) {
          at.accept(1, false);
          at = null;
        } else {
          at = at.extend(tokens[index]);
        }
      }
      start = new Progress(sections[0].start(), sections[1].start());
    }
    return start;
  }

  public Verdict judge(Progress here, String name, boolean isDirectory) {
    String folded = ignoresCase ? fold(name) : name;
    Automaton.Reading included = here.includes.read(folded);
    Automaton.State includes = isDirectory ? included.below() : null;
    boolean leadsOn = includes != null && !includes.nodes().isEmpty();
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
  public List<String> onlyNames(Progress here, int most) {
    return ignoresCase ? null : here.includes.spellOut(most);
  }

  public boolean matches(String path) {
    Progress here = start();
    for (int from = 0; here != null; ) {
      int slash = path.indexOf('/', from);
      String name = path.substring(from, slash < 0 ? path.length() : slash);
      if (name.isEmpty() || slash < 0) {
        return !name.isEmpty() && judge(here, name, false).matches;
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
