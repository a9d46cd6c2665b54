package dev.nulpad.internal.nio;

import dev.nulpad.internal.Automaton;
import dev.nulpad.internal.Tokens;
import java.util.BitSet;

/** The patterns of one of git's ignore files. Each character stands for a byte. */
final class IgnoreFile {
  private static final String BYTE_ORDER_MARK = "\u00EF\u00BB\u00BF";

  private final String pattern;
  private int position;

  private IgnoreFile(String pattern) {
    this.pattern = pattern;
  }

  /** A later line outranks an earlier one, and an odd rank ignores. */
  static Automaton.State parse(String text) {
    Automaton automaton = new Automaton();
    int rank = 0;
    for (String whole : text.substring(text.startsWith(BYTE_ORDER_MARK) ? 3 : 0).split("\n")) {
      rank += 2;
      String line = trimmed(whole);
      boolean isNegated = line.startsWith("!");
      String rest = line.substring(isNegated ? 1 : 0);
      boolean onlyDirectories = rest.endsWith("/");
      rest = rest.substring(0, rest.length() - (onlyDirectories ? 1 : 0));
      if (!line.startsWith("#") && !rest.isEmpty()) {
        Automaton.Node start =
            rest.contains("/") ? automaton.root() : automaton.root().extend(Tokens.DIRECTORIES);
        Automaton.Node end =
            new IgnoreFile(rest.substring(rest.startsWith("/") ? 1 : 0)).addTo(start);
        if (end != null) {
          end.accept(rank + (isNegated ? 0 : 1), onlyDirectories);
        }
      }
    }
    return automaton.start();
  }

  /**
   * Without its carriage return, what follows a NUL, and spaces at its end that are not escaped.
   */
  private static String trimmed(String whole) {
    String line = whole.indexOf(0) < 0 ? whole : whole.substring(0, whole.indexOf(0));
    int length = line.length() - (line.endsWith("\r") ? 1 : 0);
    int end = 0;
    for (int index = 0; index < length; index++) {
      if (line.charAt(index) != ' ') {
        index += line.charAt(index) == '\\' ? 1 : 0;
        end = Math.min(index + 1, length);
      }
    }
    return line.substring(0, end);
  }

  /** Null for a pattern that git lets match nothing. */
  private Automaton.Node addTo(Automaton.Node start) {
    Automaton.Node at = start;
    while (at != null && position < pattern.length()) {
      int first = position;
      char unit = pattern.charAt(position++);
      if (unit == '*') {
        while (pattern.startsWith("*", position)) {
          position++;
        }
        boolean isGlobstar =
            position - first > 1 && (first == 0 || pattern.charAt(first - 1) == '/');
        if (isGlobstar && pattern.startsWith("/", position)) {
          at = at.extend(Tokens.DIRECTORIES);
          position++;
        } else {
          at =
              (isGlobstar && position == pattern.length() ? at.extend(Tokens.DIRECTORIES) : at)
                  .extend(Tokens.STAR);
        }
      } else if (unit == '[') {
        BitSet members = readClass();
        at = members == null ? null : at.extend(members);
      } else if (unit == '\\' && position == pattern.length()) {
        at = null;
      } else {
        char literal = unit == '\\' ? pattern.charAt(position++) : unit;
        at = at.extend(unit == '?' ? Tokens.ANY : literal == '/' ? Tokens.SLASH : literal);
      }
    }
    return at;
  }

  /** Reads what follows a {@code [}, up to and with its {@code ]}. Null if it is malformed. */
  private BitSet readClass() {
    boolean isNegated = pattern.startsWith("!", position) || pattern.startsWith("^", position);
    position += isNegated ? 1 : 0;
    BitSet members = new BitSet();
    for (int start = position, rangeStart = -1;
        position + 1 < pattern.length() || pattern.startsWith("]", position); ) {
      char unit = pattern.charAt(position++);
      int close =
          unit == '[' && pattern.startsWith(":", position) ? pattern.indexOf(']', position) : -1;
      if (unit == ']' && position > start + 1) {
        members.flip(0, isNegated ? 256 : 0);
        return members;
      } else if (unit == '-' && rangeStart >= 0 && pattern.charAt(position) != ']') {
        position += pattern.startsWith("\\", position) && position + 1 < pattern.length() ? 1 : 0;
        members.set(rangeStart, Math.max(rangeStart, pattern.charAt(position++) + 1));
        rangeStart = -1;
      } else if (close > position + 1 && pattern.charAt(close - 1) == ':') {
        String ranges = rangesOf(pattern.substring(position + 1, close - 1));
        if (ranges == null) {
          return null;
        }
        for (int index = 0; index < ranges.length(); index += 2) {
          members.set(ranges.charAt(index), ranges.charAt(index + 1) + 1);
        }
        position = close + 1;
        rangeStart = -1;
      } else {
        rangeStart = unit == '\\' ? pattern.charAt(position++) : unit;
        members.set(rangeStart);
      }
    }
    return null;
  }

  /** Pairs of a first and a last member. */
  private static String rangesOf(String name) {
    return switch (name) {
      case "alnum" -> "09AZaz";
      case "alpha" -> "AZaz";
      case "blank" -> "\t\t  ";
      case "cntrl" -> "\0\037\177\177";
      case "digit" -> "09";
      case "graph" -> "!~";
      case "lower" -> "az";
      case "print" -> " ~";
      case "punct" -> "!/:@[`{~";
      case "space" -> "\t\n\r\r  ";
      case "upper" -> "AZ";
      case "xdigit" -> "09AFaf";
      default -> null;
    };
  }
}
