package dev.nulpad.internal.pattern;

/**
 * The steps of a pattern, and the words of an {@link Automaton}. A token from 0 to 65,535 is a
 * character.
 */
public final class Tokens {
  /** The end of a pattern. In an automaton its ranks follow, for a file and for a directory. */
  public static final int END = -1;

  /** Any characters of one name, or none. */
  public static final int STAR = -2;

  public static final int ANY = -3;
  public static final int SLASH = -4;

  /** Any whole directories, or none. It stands at the start of a name. */
  public static final int DIRECTORIES = -5;

  /** Nothing, at the start of a name that has no dot there. */
  public static final int UNDOTTED = -6;

  /** Starts a node with several ways on. The two ranks follow, and then the fields below. */
  public static final int BRANCH = -7;

  /** This plus an offset in the automaton's table is one byte of the set of 256 bits there. */
  public static final int FIRST_CLASS = 1 << 16;

  /** At this minus a token from {@link #STAR} to {@link #UNDOTTED} is its node, or 0. */
  public static final int BRANCH_WILDCARDS = 1;

  /** Two words, low first, with bit {@code c % 64} set if the character {@code c} may lead on. */
  public static final int BRANCH_MASK = 8;

  public static final int BRANCH_CHARACTERS = 10;
  public static final int BRANCH_CLASSES = 11;

  /** Pairs of a token and its node: the characters in order, and then the classes. */
  public static final int BRANCH_EDGES = 12;

  /** The first node. The word before it says where the table after the nodes starts. */
  public static final int ROOT = 1;

  /** The first token of each include of a glob. */
  public static final int INCLUDE = 0;

  public static final int EXCLUDE = 1;

  private Tokens() {}
}
