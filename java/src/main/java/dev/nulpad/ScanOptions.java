package dev.nulpad;

import java.nio.file.InvalidPathException;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;

/**
 * What {@link NativeFiles#scan} and {@link NativeFiles#walk} visit. Immutable: each method returns
 * a changed copy.
 *
 * <pre>{@code
 * ScanOptions.defaults().withTypesOnly(true).withSkippedDirectories(List.of(".git"))
 * }</pre>
 */
public final class ScanOptions {
  // The bits of bulk.rs.
  private static final int ATTRIBUTES = 1;
  private static final int FOLLOW_LINKS = 2;
  private static final int ONE_FILE_SYSTEM = 4;
  private static final int SORTED = 8;

  private static final ScanOptions DEFAULTS =
      new ScanOptions(ATTRIBUTES, Integer.MAX_VALUE, List.of(), null);

  final int flags;
  final int maxDepth;
  final List<String> skipped;
  final LongConsumer progress;

  private ScanOptions(int flags, int maxDepth, List<String> skipped, LongConsumer progress) {
    this.flags = flags;
    this.maxDepth = maxDepth;
    this.skipped = skipped;
    this.progress = progress;
  }

  /** Returns options for every entry, with attributes, in any order, not following links. */
  public static ScanOptions defaults() {
    return DEFAULTS;
  }

  /** Reads no attributes. Where the file system lists types, no entry needs a {@code stat}. */
  public ScanOptions withTypesOnly(boolean typesOnly) {
    return with(ATTRIBUTES, !typesOnly);
  }

  /**
   * Treats a link as the file that it leads to. A link that cannot be followed is listed as a link.
   * A directory that is its own ancestor is listed, not entered, and reported as a {@link
   * java.nio.file.FileSystemLoopException}.
   */
  public ScanOptions withFollowLinks(boolean followLinks) {
    return with(FOLLOW_LINKS, followLinks);
  }

  /**
   * Lists but does not enter directories on another device than the root, as {@code find -xdev}.
   */
  public ScanOptions withOneFileSystem(boolean oneFileSystem) {
    return with(ONE_FILE_SYSTEM, oneFileSystem);
  }

  /**
   * Makes the order reproducible. A scan is ordered by the unsigned bytes of its whole paths. A
   * walk visits each directory's entries in the order of their names' bytes.
   */
  public ScanOptions withSorted(boolean sorted) {
    return with(SORTED, sorted);
  }

  /**
   * Visits nothing deeper than {@code maxDepth}. The root's own entries have depth 1.
   *
   * @throws IllegalArgumentException if it is negative
   */
  public ScanOptions withMaxDepth(int maxDepth) {
    Checks.notNegative(maxDepth, "maxDepth");
    return new ScanOptions(flags, maxDepth, skipped, progress);
  }

  /**
   * Leaves out directories with one of these names, at any depth, and all below them. Other files
   * with such a name are listed.
   *
   * @throws InvalidPathException if a name is empty or holds a slash
   */
  public ScanOptions withSkippedDirectories(Collection<String> names) {
    List<String> copy = List.copyOf(names);
    for (String name : copy) {
      if (name.isEmpty() || name.contains("/")) {
        throw new Refusal(name, "Not a single name", Math.max(0, name.indexOf('/')))
            .asInvalidPath();
      }
    }
    return new ScanOptions(flags, maxDepth, copy, progress);
  }

  /**
   * Tells {@code progress} about how many entries are done, often and on the calling thread. It
   * should return quickly. An exception from it ends the call.
   */
  public ScanOptions withProgress(LongConsumer progress) {
    return new ScanOptions(flags, maxDepth, skipped, Objects.requireNonNull(progress, "progress"));
  }

  boolean hasAttributes() {
    return (flags & ATTRIBUTES) != 0;
  }

  private ScanOptions with(int flag, boolean on) {
    return new ScanOptions(on ? flags | flag : flags & ~flag, maxDepth, skipped, progress);
  }
}
