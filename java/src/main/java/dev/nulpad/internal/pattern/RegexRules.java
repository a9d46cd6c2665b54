package dev.nulpad.internal.pattern;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Maven's {@code %regex[]} patterns. They apply to whole paths, so no back end runs them: they
 * narrow what the automaton has let through.
 *
 * @param otherIncludes the includes that are no expressions, or null if there are none. It matters
 *     only if there are {@code includes}, for whose sake the automaton then includes every path
 */
record RegexRules(List<Pattern> includes, List<Pattern> excludes, GlobProgram otherIncludes) {
  boolean allow(String path) {
    boolean isIncluded =
        includes.isEmpty()
            || otherIncludes != null && otherIncludes.matches(path)
            || anyMatches(includes, path);
    return isIncluded && !anyMatches(excludes, path);
  }

  private static boolean anyMatches(List<Pattern> expressions, String path) {
    for (Pattern expression : expressions) {
      if (expression.matcher(path).matches()) {
        return true;
      }
    }
    return false;
  }
}
