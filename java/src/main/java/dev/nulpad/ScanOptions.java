package dev.nulpad;

import dev.nulpad.internal.access.ScanAccess;
import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.jobs.ScanSettings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.Refusal;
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
  static {
    ScanAccess.register(
        new ScanAccess() {
          @Override
          protected ScanSettings read(NativeFiles files, ScanOptions options) {
            return files.settings(options);
          }
        });
  }

  final ScanRequest request;

  private ScanOptions(ScanRequest request) {
    this.request = request;
  }

  /** Returns options for every entry, with attributes, in any order, not following links. */
  public static ScanOptions defaults() {
    return new ScanOptions(ScanRequest.of(ScanRequest.ATTRIBUTES));
  }

  /** Reads no attributes. Where the file system lists types, no entry needs a {@code stat}. */
  public ScanOptions withTypesOnly(boolean typesOnly) {
    return with(ScanRequest.ATTRIBUTES, !typesOnly);
  }

  /**
   * Treats a link as the file that it leads to. A link that cannot be followed is listed as a link.
   * A directory that is its own ancestor is listed, not entered, and reported as a {@link
   * java.nio.file.FileSystemLoopException}.
   */
  public ScanOptions withFollowLinks(boolean followLinks) {
    return with(ScanRequest.FOLLOW_LINKS, followLinks);
  }

  /**
   * Lists but does not enter directories on another device than the root, as {@code find -xdev}.
   */
  public ScanOptions withOneFileSystem(boolean oneFileSystem) {
    return with(ScanRequest.ONE_FILE_SYSTEM, oneFileSystem);
  }

  /**
   * Makes the order reproducible. A scan is ordered by the unsigned bytes of its whole paths. A
   * walk visits each directory's entries in the order of their names' bytes.
   */
  public ScanOptions withSorted(boolean sorted) {
    return with(ScanRequest.SORTED, sorted);
  }

  /**
   * Visits nothing deeper than {@code maxDepth}. The root's own entries have depth 1.
   *
   * @throws IllegalArgumentException if it is negative
   */
  public ScanOptions withMaxDepth(int maxDepth) {
    Checks.notNegative(maxDepth, "maxDepth");
    return new ScanOptions(request.withMaxDepth(maxDepth));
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
        throw Refusals.invalidPath(
            new Refusal(name, "Not a single name", Math.max(0, name.indexOf('/'))));
      }
    }
    return new ScanOptions(request.withSkipped(copy));
  }

  /**
   * Lists only what {@code glob} selects, and the directories that could hold such an entry. No
   * other directory is opened. Links and errors are treated as without it, except that a directory
   * that is its own ancestor is entered if a pattern has got further since.
   */
  public ScanOptions withGlob(Glob glob) {
    return new ScanOptions(request.withGlob(glob.program));
  }

  /**
   * Leaves out what git would ignore: by {@code .gitignore} files in the tree and above it up to
   * the repository's top, by {@code .git/info/exclude}, and {@code .git} itself. As in git, a
   * tracked file is never ignored. No configuration is read. A repository within the tree has its
   * own rules alone. Where links are followed, what is ignored under its own name is not listed
   * under another.
   *
   * <p>An index or an ignore file that cannot be read, is damaged or is too large is an error, and
   * nothing in its directory is listed.
   */
  public ScanOptions withGitignore(boolean on) {
    return with(ScanRequest.GITIGNORE, on);
  }

  /**
   * Tells {@code progress} about how many entries are done, often and on the calling thread. It
   * should return quickly. An exception from it ends the call.
   *
   * <p>It may run above a native frame, where a virtual thread holds its carrier. A callback that
   * waits for another virtual thread can then deadlock.
   */
  public ScanOptions withProgress(LongConsumer progress) {
    return new ScanOptions(request.withProgress(Objects.requireNonNull(progress, "progress")));
  }

  private ScanOptions with(int flag, boolean on) {
    return new ScanOptions(request.with(flag, on));
  }
}
