package dev.nulpad.internal.pattern;

import java.io.InterruptedIOException;

/**
 * What a back end asks about git during one scan or walk. Thread-safe. Paths start at the root.
 *
 * <p>Null means that the entry, or all in the directory, is left out. If that is because of a
 * failure, the source reports it, and the back end need not.
 */
public interface IgnoreSource {
  /** What applies in the root, before its own {@code .git} and {@code .gitignore}. */
  Ignores atRoot() throws InterruptedIOException;

  /** What applies in a directory that holds a {@code .git}, if that is a repository. */
  Ignores atRepository(String directory, Ignores otherwise) throws InterruptedIOException;

  /** What {@link Ignores#judge} says of the target of a link, under the target's own name. */
  Ignores atTarget(String link, boolean isDirectory) throws InterruptedIOException;

  /** The patterns in the text of an ignore file. Null if the heap has no room for them. */
  Automaton.State compile(byte[] text);
}
