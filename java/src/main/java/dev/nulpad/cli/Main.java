package dev.nulpad.cli;

import dev.nulpad.Encoding;
import dev.nulpad.Glob;
import dev.nulpad.Nulpad;
import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.text.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.PatternSyntaxException;

/** The commands of {@code java -jar nulpad.jar}. */
public final class Main {
  private static final int FAILED = 1;
  private static final int BAD_USAGE = 2;

  private static final String USAGE =
      """
      Usage: java -jar nulpad.jar COMMAND [--help]

        changes DIR          list what has changed since --state FILE was written
        doctor               say which back end is in use, and why
        glob DIR PATTERN...  list the files that patterns select
        inspect TEXT         show the buffer that TEXT becomes
        survey [DIR]         measure a tree with nulpad and with java.nio
        watch DIR            list changes as they happen
      """;

  private static final Map<String, String> HELP =
      Map.of(
          "doctor",
          """
          Usage: java -jar nulpad.jar doctor

          Prints the version, back end, library file, string route and vector unit.
          If the library does not load, prints why and exits with 1, although the
          calls may then work through java.nio.
          """,
          "glob",
          """
          Usage: java -jar nulpad.jar glob [OPTION...] [--] DIR PATTERN...

          Lists the regular files below DIR that match a PATTERN, in Ant's syntax.
          Quote the patterns, or the shell expands them.

            --exclude PATTERN  leave out what matches; may be repeated
            --gitignore        leave out what git would ignore
            --bazel            Bazel's syntax, stopping at other packages
            -0                 end each path with a NUL, and escape nothing
          """,
          "inspect",
          """
          Usage: java -jar nulpad.jar inspect [--latin1] [--escapes] [--] TEXT

          Shows the length, bytes and padding that TEXT becomes.
          If it is refused, prints why and exits with 1.

            --latin1   one byte for each character, in place of UTF-8
            --escapes  read \\uXXXX in TEXT as that character, and \\\\ as a backslash
          """,
          "survey",
          """
          Usage: java -jar nulpad.jar survey [--] [DIR]

          Counts the entries and bytes below DIR (default: this JDK's home) with nulpad and
          with java.nio, and prints both warmed-up times. Exits with 1 if the counts differ.
          """);

  private Main() {}

  /** Exits with 0, with 1 after a failure, or with 2 after wrong usage. */
  public static void main(String[] arguments) {
    int status;
    try {
      status = run(List.of(arguments));
    } catch (IOException e) {
      status = fail(e.toString());
    } catch (PatternSyntaxException e) {
      status = fail(new Refusal(e.getPattern(), e.getDescription(), e.getIndex()).getMessage());
    } catch (IllegalArgumentException | UnsatisfiedLinkError e) {
      status = fail(e.getMessage());
    }
    System.exit(status);
  }

  private static int run(List<String> arguments) throws IOException {
    String command = arguments.isEmpty() ? "" : arguments.get(0);
    if (command.equals("--help") || command.equals("-h")) {
      System.out.print(USAGE);
      return 0;
    } else if (command.equals("changes") || command.equals("watch")) {
      ChangeCommands commands = new ChangeCommands(command);
      String problem = commands.parse(arguments.subList(1, arguments.size()));
      if (problem != null) {
        return badUsage(problem, commands.help());
      }
      commands.run();
      return 0;
    } else if (!HELP.containsKey(command)) {
      return badUsage(
          command.isEmpty() ? "a command is needed" : "unknown command " + command, USAGE);
    }
    List<String> options = new ArrayList<>();
    List<String> operands = new ArrayList<>();
    boolean optionsEnded = false;
    boolean globs = command.equals("glob");
    List<String> excludes = new ArrayList<>();
    for (Iterator<String> rest = arguments.listIterator(1); rest.hasNext(); ) {
      String argument = rest.next();
      if (!optionsEnded && argument.equals("--")) {
        optionsEnded = true;
      } else if (!optionsEnded && globs && argument.startsWith("--exclude=")) {
        excludes.add(argument.substring("--exclude=".length()));
      } else if (!optionsEnded && globs && argument.equals("--exclude")) {
        if (!rest.hasNext()) {
          return badUsage("--exclude needs a pattern", HELP.get(command));
        }
        excludes.add(rest.next());
      } else {
        (!optionsEnded && argument.startsWith("-") ? options : operands).add(argument);
      }
    }
    if (options.contains("--help") || options.contains("-h")) {
      System.out.print(HELP.get(command));
      return 0;
    }
    boolean inspects = command.equals("inspect");
    boolean latin1 = inspects && options.remove("--latin1");
    boolean escapes = inspects && options.remove("--escapes");
    boolean gitignore = globs && options.remove("--gitignore");
    boolean isBazel = globs && options.remove("--bazel");
    boolean endsWithNul = globs && options.remove("-0");
    if (!options.isEmpty()) {
      return badUsage("unknown option " + options.get(0), HELP.get(command));
    } else if (globs && operands.size() > 1) {
      List<String> includes = operands.subList(1, operands.size());
      Glob glob =
          isBazel
              ? Glob.bazel(includes, excludes).withStopAtPackages(true)
              : Glob.ant(includes, excludes);
      GlobCommand.print(operands.get(0), glob, gitignore, endsWithNul);
      return 0;
    } else if (inspects && operands.size() == 1) {
      String text = escapes ? Inspect.unescape(operands.get(0)) : operands.get(0);
      System.out.print(Inspect.annotate(text, latin1 ? Encoding.LATIN_1 : Encoding.UTF_8));
      return 0;
    } else if (command.equals("survey") && operands.size() <= 1) {
      return Survey.run(operands.isEmpty() ? System.getProperty("java.home") : operands.get(0))
          ? 0
          : FAILED;
    } else if (command.equals("doctor") && operands.isEmpty()) {
      Nulpad.describe().lines().map(Escapes::printable).forEach(System.out::println);
      return Nulpad.isAvailable() ? 0 : FAILED;
    }
    return badUsage("wrong number of arguments", HELP.get(command));
  }

  private static int badUsage(String problem, String help) {
    fail(problem);
    System.err.print("\n" + help);
    return BAD_USAGE;
  }

  private static int fail(String problem) {
    System.err.println("nulpad: " + Escapes.printable(problem));
    return FAILED;
  }
}
