package dev.nulpad.internal.error;

/**
 * The kind of call that failed. For example, {@code ENOTDIR} from a {@link #DIRECTORY} call is a
 * {@code NotDirectoryException}.
 */
public final class ErrorContext {
  public static final int FILE = 0;
  public static final int DIRECTORY = 1;
  public static final int LINK = 2;
  public static final int RENAME = 3;

  /** Work below a tree's root, where {@code ELOOP} means a directory that is its own ancestor. */
  public static final int TREE_ENTRY = 4;

  /** A copy or a move, for which "already exists" is about the second path. */
  public static final int TRANSFER = 5;

  private ErrorContext() {}
}
