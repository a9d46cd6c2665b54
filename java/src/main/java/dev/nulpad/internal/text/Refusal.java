package dev.nulpad.internal.text;

import dev.nulpad.internal.base.Escapes;
import java.nio.file.InvalidPathException;

/**
 * A character that an encoding cannot carry: the text it is in, why, and where. It is checked, so
 * that each caller must choose the exception that users see.
 */
public final class Refusal extends Exception {
  public static final String NUL = "NUL character";
  public static final String NOT_LATIN1 = "Character outside Latin-1";
  public static final String LONE_SURROGATE = "Lone surrogate";

  private static final long serialVersionUID = 1;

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
    return new Escaped(text, reason, index, getMessage());
  }

  public IllegalArgumentException asIllegalArgument() {
    return new IllegalArgumentException(getMessage());
  }

  @Override
  public String getMessage() {
    return reason + " at index " + index + ": " + Escapes.printable(Names.shorten(text));
  }

  /** The standard message would carry the very NUL or surrogate into a log. */
  private static final class Escaped extends InvalidPathException {
    private static final long serialVersionUID = 1;

    private final String message;

    Escaped(String input, String reason, int index, String message) {
      super(input, reason, index);
      this.message = message;
    }

    @Override
    public String getMessage() {
      return message;
    }
  }
}
