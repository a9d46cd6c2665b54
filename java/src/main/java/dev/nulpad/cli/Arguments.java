package dev.nulpad.cli;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A command's options and operands. */
final class Arguments {
  /** An indented line of the help that names an option, and in capitals its value if it has one. */
  private static final Pattern OPTION = Pattern.compile("(?m)^  (-\\S+)( [A-Z]+)?");

  private final List<String> operands = new ArrayList<>();
  private final Map<String, List<String>> options = new HashMap<>();

  /** The command was called wrongly. */
  static final class BadUsage extends Exception {
    private static final long serialVersionUID = 1;

    BadUsage(String problem) {
      super(problem);
    }
  }

  /** Accepts {@code --help}, {@code -h}, and the options that {@code help} lists. */
  Arguments(List<String> words, String help) throws BadUsage {
    Map<String, Boolean> takesValue = new HashMap<>(Map.of("--help", false, "-h", false));
    for (Matcher line = OPTION.matcher(help); line.find(); ) {
      takesValue.put(line.group(1), line.group(2) != null);
    }
    for (Deque<String> rest = new ArrayDeque<>(words); !rest.isEmpty(); ) {
      String word = rest.pop();
      String[] parts = word.split("=", 2);
      if (word.equals("--")) {
        operands.addAll(rest);
        rest.clear();
      } else if (!word.startsWith("-")) {
        operands.add(word);
      } else if (takesValue.getOrDefault(parts[0], false)) {
        if (parts.length == 1 && rest.isEmpty()) {
          throw new BadUsage(word + " needs a value");
        }
        all(parts[0]).add(parts.length == 2 ? parts[1] : rest.pop());
      } else if (takesValue.containsKey(word)) {
        all(word).add("");
      } else {
        throw new BadUsage("unknown option " + word);
      }
    }
  }

  boolean has(String option) {
    return !all(option).isEmpty();
  }

  List<String> all(String option) {
    return options.computeIfAbsent(option, key -> new ArrayList<>());
  }

  String last(String option, String otherwise) {
    return has(option) ? all(option).get(all(option).size() - 1) : otherwise;
  }

  List<String> operands(int fewest, int most) throws BadUsage {
    if (operands.size() < fewest || operands.size() > most) {
      throw new BadUsage("wrong number of arguments");
    }
    return operands;
  }
}
