package dev.nulpad.internal.paths;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.strings.names.Refusal;
import java.nio.file.InvalidPathException;
import java.util.regex.PatternSyntaxException;

/** The exceptions for a refused character in a path or a pattern. */
public final class Refusals {
  private Refusals() {}

  public static InvalidPathException invalidPath(Refusal refusal) {
    return isPrintable(refusal.text)
        ? new InvalidPathException(refusal.text, refusal.reason, refusal.index)
        : new UnprintablePath(refusal.text, refusal.reason, refusal.index);
  }

  public static PatternSyntaxException badPattern(String pattern, String reason, int index) {
    return isPrintable(pattern)
        ? new PatternSyntaxException(reason, pattern, index)
        : new UnprintablePattern(pattern, reason, index);
  }

  /** The JDK's exceptions put the whole text in their message, as it is. */
  private static boolean isPrintable(String text) {
    return Escapes.printable(Escapes.shorten(text)).equals(text);
  }

  /** Escapes control characters in its message. It prints under the name of its superclass. */
  private static final class UnprintablePath extends InvalidPathException {
    private static final long serialVersionUID = 1;

    UnprintablePath(String input, String reason, int index) {
      super(input, reason, index);
    }

    @Override
    public String getMessage() {
      return new Refusal(getInput(), getReason(), getIndex()).getMessage();
    }

    @Override
    public String toString() {
      return InvalidPathException.class.getName() + ": " + getMessage();
    }
  }

  /** As {@link UnprintablePath}. */
  private static final class UnprintablePattern extends PatternSyntaxException {
    private static final long serialVersionUID = 1;

    UnprintablePattern(String pattern, String reason, int index) {
      super(reason, pattern, index);
    }

    @Override
    public String getMessage() {
      return new Refusal(getPattern(), getDescription(), getIndex()).getMessage();
    }

    @Override
    public String toString() {
      return PatternSyntaxException.class.getName() + ": " + getMessage();
    }
  }
}
