package dev.nulpad.internal.git;

import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.AutomatonBuilder;
import dev.nulpad.internal.pattern.Tokens;
import dev.nulpad.internal.strings.names.NameCodec;
import java.util.BitSet;

/** The patterns of one of git's ignore files. Each character stands for a byte. */
final class IgnoreFile {
  private static final String BYTE_ORDER_MARK = "\u00EF\u00BB\u00BF";

  private final String pattern;
  private int position;

  /** Where the last search for a {@code ]} ended, so that no stretch is searched twice. */
  private int nextBracket;

  private IgnoreFile(String pattern) {
    this.pattern = pattern;
  }

  /**
   * A later line has a higher rank. The rank is odd if the line ignores, and even for a "!" line.
   */
  static Automaton.State parse(byte[] bytes) {
    int lines = 1;
    for (byte each : bytes) {
      lines += each == '\n' ? 1 : 0;
    }
    // Many lines may be empty, so the guess has a ceiling.
    AutomatonBuilder automaton =
        new AutomatonBuilder(bytes.length + Math.min(3 * lines, bytes.length / 2) + 8);
    boolean hasMark =
        NameCodec.LATIN_1.decode(bytes, 0, Math.min(3, bytes.length)).equals(BYTE_ORDER_MARK);
    for (int start = hasMark ? 3 : 0, end = start; start < bytes.length; start = ++end) {
      while (end < bytes.length && bytes[end] != '\n') {
        end++;
      }
      if (bytes[start] != '#') {
        addLine(
            automaton, trimmed(NameCodec.LATIN_1.decode(bytes, start, end - start)), 2 * start + 2);
      }
    }
    return automaton.build().start();
  }

  private static void addLine(AutomatonBuilder automaton, String line, int evenRank) {
    boolean isNegated = line.startsWith("!");
    String rest = line.substring(isNegated ? 1 : 0);
    boolean onlyDirectories = rest.endsWith("/");
    rest = rest.substring(0, rest.length() - (onlyDirectories ? 1 : 0));
    if (!rest.contains("/")) {
      automaton.add(Tokens.DIRECTORIES);
    }
    if (!rest.isEmpty()
        && new IgnoreFile(rest.substring(rest.startsWith("/") ? 1 : 0)).addTo(automaton)) {
      automaton.accept(evenRank + (isNegated ? 0 : 1), onlyDirectories);
      if (isNegated) {
        // The line also keeps the empty name, on which Ignores.ignoresAll rests.
        automaton.repeatDirectories().accept(evenRank, false);
      }
    } else {
      automaton.discard();
    }
  }

  /**
   * Without its carriage return, what follows a NUL, and spaces at its end that are not escaped.
   */
  private static String trimmed(String line) {
    int nul = line.indexOf(0);
    int length = nul >= 0 ? nul : line.length() - (line.endsWith("\r") ? 1 : 0);
    int end = 0;
    for (int index = 0; index < length; index++) {
      if (line.charAt(index) != ' ') {
        index += line.charAt(index) == '\\' ? 1 : 0;
        end = Math.min(index + 1, length);
      }
    }
    return line.substring(0, end);
  }

  /** False for a pattern that git lets match nothing. */
  private boolean addTo(AutomatonBuilder automaton) {
    while (position < pattern.length()) {
      char unit = pattern.charAt(position++);
      if (unit == '*') {
        addStars(automaton);
      } else if (unit == '[') {
        BitSet members = readClass();
        if (members == null) {
          return false;
        }
        automaton.add(members);
      } else if (unit == '\\' && position == pattern.length()) {
        return false;
      } else {
        char literal = unit == '\\' ? pattern.charAt(position++) : unit;
        automaton.add(unit == '?' ? Tokens.ANY : literal == '/' ? Tokens.SLASH : literal);
      }
    }
    return true;
  }

  /** Reads what follows a {@code *}. Two or more that are a whole name cross directories. */
  private void addStars(AutomatonBuilder automaton) {
    int first = position - 1;
    while (pattern.startsWith("*", position)) {
      position++;
    }
    boolean mayCross = position - first > 1 && (first == 0 || pattern.charAt(first - 1) == '/');
    if (mayCross && pattern.startsWith("/", position)) {
      automaton.add(Tokens.DIRECTORIES);
      position++;
    } else if (mayCross && (position == pattern.length() || pattern.startsWith("\\/", position))) {
      automaton.add(Tokens.DIRECTORIES).add(Tokens.STAR);
    } else {
      automaton.add(Tokens.STAR);
    }
  }

  private int findBracket() {
    if (nextBracket >= 0 && nextBracket < position) {
      nextBracket = pattern.indexOf(']', position);
    }
    return nextBracket;
  }

  /** Reads what follows a {@code [}, up to and with its {@code ]}. Null if it is malformed. */
  private BitSet readClass() {
    boolean isNegated = pattern.startsWith("!", position) || pattern.startsWith("^", position);
    position += isNegated ? 1 : 0;
    BitSet members = new BitSet();
    for (int start = position, rangeStart = -1;
        position + 1 < pattern.length() || pattern.startsWith("]", position); ) {
      char unit = pattern.charAt(position++);
      int close = unit == '[' && pattern.startsWith(":", position) ? findBracket() : -1;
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
