package dev.nulpad.internal.text;

import dev.nulpad.internal.base.Escapes;
import java.nio.file.InvalidPathException;
import java.util.regex.PatternSyntaxException;

/**
 * A character that an encoding cannot carry: the text it is in, why, and where. It is checked, so
 * that each caller must choose the exception that users see.
 */
public final class Refusal extends Exception {
  public static final String NUL = "NUL character";
  public static final String NOT_LATIN1 = "Character outside Latin-1";
  public static final String LONE_SURROGATE = "Lone surrogate";

  private static final long serialVersionUID = 1;

  /** Null if it may be a secret. */
  private final String text;

  private final String reason;
  private final int index;

  public Refusal(String text, String reason, int index) {
    super(null, null, false, false);
    this.text = text;
    this.reason = reason;
    this.index = index;
  }

  public static Refusal ofNul(String text) {
    return new Refusal(text, NUL, text.indexOf(0));
  }

  /** The same refusal, for a text at {@code position} of the list called {@code list}. */
  public Refusal in(String list, int position) {
    return new Refusal(text, list + "[" + position + "]: " + reason, index);
  }

  public InvalidPathException asInvalidPath() {
    return isPrintable()
        ? new InvalidPathException(text, reason, index)
        : new UnprintablePath(text, reason, index);
  }

  public PatternSyntaxException asBadPattern() {
    return isPrintable()
        ? new PatternSyntaxException(reason, text, index)
        : new UnprintablePattern(text, reason, index);
  }

  public IllegalArgumentException asIllegalArgument() {
    return new IllegalArgumentException(getMessage());
  }

  @Override
  public String getMessage() {
    String quote = text == null ? "" : ": " + Escapes.printable(Names.shorten(text));
    return reason + " at index " + index + quote;
  }

  /** The JDK's exceptions put the whole text in their message, as it is. */
  private boolean isPrintable() {
    return Escapes.printable(Names.shorten(text)).equals(text);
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
