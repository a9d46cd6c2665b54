package dev.nulpad.internal;

/**
 * The steps of a compiled pattern. A token that is not negative is a character.
 *
 * <p>A program has three sections: the includes and the excludes, each pattern with an {@link
 * #END}, and where case is ignored, ordered pairs of a character and the one that it counts as.
 */
public final class Tokens {
  public static final int END = -1;

  /** Any characters of one name, or none. */
  public static final int STAR = -2;

  public static final int ANY = -3;
  public static final int SLASH = -4;

  /** Any whole directories, or none. It stands at the start of a name. */
  public static final int DIRECTORIES = -5;

  /** Nothing, at the start of a name that has no dot there. */
  public static final int UNDOTTED = -6;

  public static final int NEXT_SECTION = -7;

  private Tokens() {}
}
