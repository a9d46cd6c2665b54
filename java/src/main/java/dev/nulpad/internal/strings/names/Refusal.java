package dev.nulpad.internal.strings.names;

import dev.nulpad.internal.base.Escapes;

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
  public final String text;

  public final String reason;
  public final int index;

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

  public IllegalArgumentException asIllegalArgument() {
    return new IllegalArgumentException(getMessage());
  }

  @Override
  public String getMessage() {
    String quote = text == null ? "" : ": " + Escapes.printable(Escapes.shorten(text));
    return reason + " at index " + index + quote;
  }
}
