package dev.nulpad.internal.pattern;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.paths.Refusals;
import java.lang.ref.SoftReference;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** A regular expression for a whole path, which the JDK matches. Thread-safe. */
final class Expression {
  private final String given;
  private final String regex;

  /** The JDK's form can take 100 bytes a character, so it is made again if the heap is short. */
  private volatile SoftReference<Pattern> compiled;

  /** {@code given} is the user's pattern, which a refusal names. */
  Expression(String given, String regex) {
    this.given = given;
    this.regex = regex;
    compile();
  }

  boolean matches(String path) {
    Pattern known = compiled.get();
    try {
      return (known == null ? compile() : known).matcher(path).matches();
    } catch (StackOverflowError overflow) {
      throw refusal("Matching a path of " + path.length() + " characters overflows the stack", 0);
    }
  }

  private Pattern compile() {
    try {
      Pattern pattern = Pattern.compile(regex);
      compiled = new SoftReference<>(pattern);
      return pattern;
    } catch (PatternSyntaxException bad) {
      throw refusal(Escapes.printable(bad.getDescription()), Math.max(bad.getIndex(), 0));
    }
  }

  private PatternSyntaxException refusal(String cause, int index) {
    return Refusals.badPattern(given, cause, given.indexOf('[') + 1 + index);
  }
}
