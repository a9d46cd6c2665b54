package dev.nulpad.internal.pattern;

import java.util.List;

/**
 * Maven's {@code %regex[]} patterns, and a few of Bazel's excludes. They apply to whole paths, so
 * no back end runs them: they narrow what the automaton has let through.
 *
 * @param otherIncludes the includes that are no expressions, or null if there are none. It matters
 *     only if there are {@code includes}, for whose sake the automaton then includes every path
 */
record RegexRules(List<Expression> includes, List<Expression> excludes, GlobProgram otherIncludes) {
  boolean allow(String path) {
    boolean isIncluded =
        includes.isEmpty()
            || otherIncludes != null && otherIncludes.matches(path)
            || anyMatches(includes, path);
    return isIncluded && !anyMatches(excludes, path);
  }

  private static boolean anyMatches(List<Expression> expressions, String path) {
    for (Expression expression : expressions) {
      if (expression.matches(path)) {
        return true;
      }
    }
    return false;
  }
}
