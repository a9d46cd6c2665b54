package dev.nulpad;

import dev.nulpad.internal.Escapes;
import java.nio.file.InvalidPathException;

/** A character that an encoding cannot carry: the text it is in, why, and where. */
record Refusal(String text, String cause, int index) {
  static Refusal ofNul(String text) {
    return new Refusal(text, "NUL character", text.indexOf(0));
  }

  /** The same refusal, for a text at {@code position} of the list called {@code list}. */
  Refusal in(String list, int position) {
    return new Refusal(text, list + "[" + position + "]: " + cause, index);
  }

  InvalidPathException asInvalidPath() {
    return new Escaped(text, cause, index, message());
  }

  IllegalArgumentException asIllegalArgument() {
    return new IllegalArgumentException(message());
  }

  private String message() {
    return cause + " at index " + index + ": " + Escapes.printable(Failures.shorten(text));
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
