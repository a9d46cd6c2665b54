package dev.nulpad.cli;

import dev.nulpad.Encoding;
import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.Nulpad;
import dev.nulpad.cli.Arguments.BadUsage;
import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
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
          "changes",
          ChangeCommands.CHANGES_HELP,
          "watch",
          ChangeCommands.WATCH_HELP,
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
    String command = arguments.length == 0 ? "" : arguments[0];
    int status = FAILED;
    try {
      status = run(command, List.of(arguments)) ? 0 : FAILED;
    } catch (BadUsage e) {
      Output.message(e.getMessage());
      System.err.print("\n" + HELP.getOrDefault(command, USAGE));
      status = BAD_USAGE;
    } catch (IOException e) {
      Output.message(e.toString());
    } catch (PatternSyntaxException e) {
      Output.message(new Refusal(e.getPattern(), e.getDescription(), e.getIndex()).getMessage());
    } catch (IllegalArgumentException | UnsatisfiedLinkError e) {
      Output.message(e.getMessage());
    }
    System.exit(status);
  }

  /** Returns whether it succeeded. */
  private static boolean run(String command, List<String> words) throws IOException, BadUsage {
    if (command.equals("--help") || command.equals("-h")) {
      System.out.print(USAGE);
      return true;
    } else if (!HELP.containsKey(command)) {
      throw new BadUsage(command.isEmpty() ? "a command is needed" : "unknown command " + command);
    }
    Arguments arguments = new Arguments(words.subList(1, words.size()), HELP.get(command));
    switch (arguments.has("--help") || arguments.has("-h") ? "help" : command) {
      case "changes" -> new ChangeCommands(arguments).changes();
      case "watch" -> new ChangeCommands(arguments).watch();
      case "glob" -> glob(arguments);
      case "inspect" -> {
        String text = arguments.operands(1, 1).get(0);
        System.out.print(
            Inspect.annotate(
                arguments.has("--escapes") ? Inspect.unescape(text) : text,
                arguments.has("--latin1") ? Encoding.LATIN_1 : Encoding.UTF_8));
      }
      case "survey" -> {
        List<String> operands = arguments.operands(0, 1);
        return new Survey(operands.isEmpty() ? System.getProperty("java.home") : operands.get(0))
            .run();
      }
      case "doctor" -> {
        arguments.operands(0, 0);
        Nulpad.describe().lines().map(Escapes::printable).forEach(System.out::println);
        return Nulpad.isAvailable();
      }
      default -> System.out.print(HELP.get(command));
    }
    return true;
  }

  private static void glob(Arguments arguments) throws IOException, BadUsage {
    List<String> operands = arguments.operands(2, Integer.MAX_VALUE);
    List<String> includes = operands.subList(1, operands.size());
    Glob glob =
        arguments.has("--bazel")
            ? Glob.bazel(includes, arguments.all("--exclude")).withStopAtPackages(true)
            : Glob.ant(includes, arguments.all("--exclude"));
    List<String> paths =
        NativeFiles.utf8().glob(operands.get(0), glob, arguments.has("--gitignore"));
    Output.paths("", paths, arguments.has("-0"));
  }
}
