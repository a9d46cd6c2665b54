package dev.nulpad;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.jobs.Copy;
import dev.nulpad.internal.jobs.Delete;
import dev.nulpad.internal.jobs.Job;
import dev.nulpad.internal.jobs.Move;
import dev.nulpad.internal.jobs.ScanSettings;
import dev.nulpad.internal.jobs.Search;
import dev.nulpad.internal.jobs.Sync;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.paths.PathConverter;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.file.CopyOption;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The system's path calls, for one {@link Encoding}. Immutable and thread-safe. {@link PathCalls}
 * has the calls on single paths and the exceptions that all calls share.
 *
 * <pre>{@code
 * NativeFiles files = NativeFiles.utf8();
 * long size = files.stat("README.md").size();
 * Tree sources = files.scan("src");
 * }</pre>
 *
 * <p>The bulk calls are {@code statAll}, {@code lstatAll}, {@code symlinkAll}, {@code scan}, {@code
 * walk}, {@code glob} and the calls on whole trees. If the calling thread is interrupted they end
 * with {@link java.io.InterruptedIOException}, and leave its interrupt status set.
 */
public final class NativeFiles extends PathCalls {
  // Made at first use, because a class initialiser that overflows the stack is never run again.
  private static @Nullable NativeFiles utf8;
  private static @Nullable NativeFiles latin1;

  private final NameCodec codec;

  /** 0 stands for no limit. */
  private final int threads;

  private final @Nullable LongConsumer progress;

  private NativeFiles(Encoding encoding, int threads, @Nullable LongConsumer progress) {
    super(encoding);
    this.codec = encoding.codec();
    this.threads = threads;
    this.progress = progress;
  }

  /** Returns the calls for names in {@link Encoding#UTF_8}. */
  public static NativeFiles utf8() {
    NativeFiles known = utf8;
    return known != null ? known : (utf8 = new NativeFiles(Encoding.UTF_8, 0, null));
  }

  /** Returns the calls for names in {@link Encoding#LATIN_1}. */
  public static NativeFiles latin1() {
    NativeFiles known = latin1;
    return known != null ? known : (latin1 = new NativeFiles(Encoding.LATIN_1, 0, null));
  }

  /**
   * Returns these calls with a limit on the threads of each bulk call, the calling thread included.
   * Threads start only once the work has taken a while, outnumber the processors only while they
   * wait for the file system, and never outlive their call. Without a limit that means up to 32 on
   * a slow file system. At most 64 are used, and fewer under a low descriptor limit.
   *
   * @throws IllegalArgumentException if {@code threads} is below 1
   */
  public NativeFiles withThreads(int threads) {
    if (threads < 1) {
      throw new IllegalArgumentException("threads is below 1: " + threads);
    }
    return new NativeFiles(encoding(), threads, progress);
  }

  /**
   * Returns these calls with each bulk call telling {@code progress} how many entries are done, as
   * {@link ScanOptions#withProgress} describes. A scan's own callback comes before this one. A copy
   * counts each entry when it is found and again when it is made.
   */
  public NativeFiles withProgress(LongConsumer progress) {
    return new NativeFiles(encoding(), threads, Objects.requireNonNull(progress, "progress"));
  }

  /** Returns the limit of {@link #withThreads}, or without one the available processors. */
  public int threads() {
    return threads == 0 ? Runtime.getRuntime().availableProcessors() : threads;
  }

  /**
   * Returns the string that names the same file as {@code path} does, byte for byte and in any
   * locale. A relative path stays relative, unless {@code user.dir} is not the process's directory.
   * On Windows the separator becomes a slash.
   *
   * @throws java.nio.file.ProviderMismatchException if it is not of the default file system
   */
  public String fromPath(Path path) {
    return PathConverter.get().fromPath(path, codec);
  }

  /**
   * Returns the {@code Path} that names the same file as {@code path} does here, byte for byte and
   * in any locale. Like any {@code Path}, it has no redundant slashes.
   *
   * @throws java.nio.file.InvalidPathException if the string is refused, or is empty
   */
  public Path toPath(String path) {
    return PathConverter.get().toPath(path, codec);
  }

  /** As {@link #stat(String)}, for {@link #fromPath} of a path. */
  public Stat stat(Path path) throws IOException {
    return stat(fromPath(path));
  }

  /** As {@link #write(String, byte[])}, for {@link #fromPath} of a path. */
  public void write(Path path, byte[] bytes) throws IOException {
    write(fromPath(path), bytes);
  }

  /** As {@link #writeAtomically(String, byte[])}, for {@link #fromPath} of a path. */
  public void writeAtomically(Path path, byte[] bytes) throws IOException {
    writeAtomically(fromPath(path), bytes);
  }

  /** Returns an existing file's absolute path, with no link, {@code .} or {@code ..} in it. */
  public String realpath(String path) throws IOException {
    return ops().realpath(path(path));
  }

  /**
   * Returns the whole value of an extended attribute, such as {@code user.digest}, or null if it is
   * absent.
   */
  public byte @Nullable [] getxattr(String path, String name) throws IOException {
    return ops().getxattr(path(path), path(name), true);
  }

  /** As {@link #getxattr}, on a link itself. */
  public byte @Nullable [] lgetxattr(String path, String name) throws IOException {
    return ops().getxattr(path(path), path(name), false);
  }

  /** Creates or replaces an extended attribute. */
  public void setxattr(String path, String name, byte[] value) throws IOException {
    ops().setxattr(path(path), path(name), Objects.requireNonNull(value, "value"), true);
  }

  /** As {@link #setxattr}, on a link itself. */
  public void lsetxattr(String path, String name, byte[] value) throws IOException {
    ops().setxattr(path(path), path(name), Objects.requireNonNull(value, "value"), false);
  }

  /** Returns the names of a file's extended attributes, unmodifiable and in no order. */
  public List<String> listxattr(String path) throws IOException {
    return ops().listxattr(path(path), true);
  }

  /** As {@link #listxattr}, on a link itself. */
  public List<String> llistxattr(String path) throws IOException {
    return ops().listxattr(path(path), false);
  }

  /** Removes an extended attribute. Returns false if it was absent. */
  public boolean removexattr(String path, String name) throws IOException {
    return ops().removexattr(path(path), path(name), true);
  }

  /** As {@link #removexattr}, on a link itself. */
  public boolean lremovexattr(String path, String name) throws IOException {
    return ops().removexattr(path(path), path(name), false);
  }

  /**
   * Returns, for each path, what {@link #stat(String)} would give or fail with. The paths may come
   * in any order.
   *
   * @throws java.nio.file.InvalidPathException with the position, if a path is refused; no path has
   *     then been touched
   */
  public StatBatch statAll(List<String> paths) throws IOException {
    return statAll(Checks.snapshot(paths, "paths"), true);
  }

  /** As {@link #statAll(List)}, for the strings that the list holds when the call starts. */
  public StatBatch statAll(NativeStrings paths) throws IOException {
    return new StatBatch(bulk().statAll(paths.store, true), paths);
  }

  /** As {@link #statAll(List)}, with {@link #lstat(String)}. */
  public StatBatch lstatAll(List<String> paths) throws IOException {
    return statAll(Checks.snapshot(paths, "paths"), false);
  }

  /** As {@link #lstatAll(List)}, for the strings that the list holds when the call starts. */
  public StatBatch lstatAll(NativeStrings paths) throws IOException {
    return new StatBatch(bulk().statAll(paths.store, false), paths);
  }

  /**
   * Makes each of {@code links} a symbolic link to the target at the same position.
   *
   * <p>All missing parent directories are made first, with mode 0777, so no link is made through
   * another of the same call. If a string is refused or too long, nothing is made. If a directory
   * fails, no link is made. If a link fails, the others are made. The exception is that of the
   * first position that failed.
   *
   * @throws IllegalArgumentException if the lists differ in size
   */
  public void symlinkAll(List<String> targets, List<String> links) throws IOException {
    List<String> allTargets = Checks.snapshot(targets, "targets");
    List<String> allLinks = Checks.snapshot(links, "links");
    bulk().symlinkAll(allTargets, allLinks);
  }

  /** As {@link #symlinkAll(List, List)}, for strings that are encoded already. */
  public void symlinkAll(NativeStrings targets, NativeStrings links) throws IOException {
    bulk().symlinkAll(targets.store, links.store);
  }

  /** Returns {@link #scan(String, ScanOptions)} with {@link ScanOptions#defaults}. */
  public Tree scan(String root) throws IOException {
    return scan(root, ScanOptions.defaults());
  }

  /**
   * Lists the tree below a directory, at any depth. The root may be a link to a directory. Entries
   * that vanish meanwhile are left out, and those that fail go to {@link Tree#errors}.
   *
   * @throws IOException if the root cannot be read
   */
  public Tree scan(String root, ScanOptions options) throws IOException {
    return new Tree(search(root, options.request).scan(), codec);
  }

  /** As {@link #scan(String)}, for {@link #fromPath} of a path. */
  public Tree scan(Path root) throws IOException {
    return scan(fromPath(root));
  }

  /** As {@link #scan(String, ScanOptions)}, for {@link #fromPath} of a path. */
  public Tree scan(Path root, ScanOptions options) throws IOException {
    return scan(fromPath(root), options);
  }

  /** As {@link #walk(String, TreeVisitor)}, for {@link #fromPath} of a path. */
  public void walk(Path root, TreeVisitor visitor) throws IOException {
    walk(fromPath(root), visitor);
  }

  /** As {@link #walk(String, ScanOptions, TreeVisitor)}, for {@link #fromPath} of a path. */
  public void walk(Path root, ScanOptions options, TreeVisitor visitor) throws IOException {
    walk(fromPath(root), options, visitor);
  }

  /**
   * Returns the regular files below a directory that {@code glob} selects: unmodifiable, relative
   * to the root, and ordered by their bytes. Links are followed, but {@code **} goes round no loop,
   * and a link that leads nowhere is no file.
   *
   * @throws IOException if the root, or anything that could hold or be a match, cannot be read
   * @throws java.nio.file.InvalidPathException if the encoding cannot carry a pattern
   */
  public List<String> glob(String root, Glob glob) throws IOException {
    return glob(root, glob, false);
  }

  /** As {@link #glob(String, Glob)}, and if asked as {@link ScanOptions#withGitignore} says. */
  public List<String> glob(String root, Glob glob, boolean gitignore) throws IOException {
    ScanRequest request = ScanRequest.forGlob(glob.program).with(ScanRequest.GITIGNORE, gitignore);
    return Collections.unmodifiableList(search(root, request).regularFiles());
  }

  /** As {@link #glob(String, Glob)}. The results are relative, ready for {@code resolve}. */
  public List<Path> glob(Path root, Glob glob) throws IOException {
    return glob(root, glob, false);
  }

  /** As {@link #glob(String, Glob, boolean)}. The results are relative. */
  public List<Path> glob(Path root, Glob glob, boolean gitignore) throws IOException {
    return PathConverter.get().relativePaths(glob(fromPath(root), glob, gitignore), codec);
  }

  /** Runs {@link #walk(String, ScanOptions, TreeVisitor)} with {@link ScanOptions#defaults}. */
  public void walk(String root, TreeVisitor visitor) throws IOException {
    walk(root, ScanOptions.defaults(), visitor);
  }

  /**
   * Hands the entries that {@link #scan(String, ScanOptions)} would list to a visitor, depth first,
   * on the calling thread alone. Memory grows with the depth, not with the number of entries; a
   * directory's names are held whole only if they are sorted or lie over 24 levels up.
   */
  public void walk(String root, ScanOptions options, TreeVisitor visitor) throws IOException {
    Objects.requireNonNull(visitor, "visitor");
    search(root, options.request).walk(new VisitorAdapter(visitor));
  }

  /**
   * Deletes a file, a link, or a directory with all below it. What is already gone counts as
   * deleted.
   *
   * <p>No link is followed, not even if the path ends in a slash, and no mount is entered: a mount
   * point fails with {@code EBUSY}. Directories of the tree get the owner's permissions back where
   * their lack blocks the work. After a failure the rest is still deleted, and the first failure is
   * thrown.
   *
   * @throws java.nio.file.FileSystemException with {@code EINVAL} for the file system's root, the
   *     empty string, and a path that ends in {@code .} or {@code ..}
   */
  public void deleteTree(String path) throws IOException {
    Delete.run(job(), path(path), false);
  }

  /** As {@link #deleteTree(String)}, for {@link #fromPath} of a path. The empty path is refused. */
  public void deleteTree(Path path) throws IOException {
    deleteTree(rootToChange(path));
  }

  /**
   * Deletes everything in a directory, as {@link #deleteTree} would. The directory stays, with its
   * mode, and may be a mount point. If it is absent, nothing happens.
   *
   * @throws java.nio.file.NotDirectoryException if it is a link or another kind of file
   * @throws java.nio.file.FileSystemException with {@code EINVAL} for the file system's root, the
   *     empty string, and a path that ends in {@code ..}
   */
  public void deleteTreesBelow(String directory) throws IOException {
    Delete.run(job(), path(directory), true);
  }

  /**
   * Copies one file under the rules of {@link java.nio.file.Files#copy(Path, Path, CopyOption...)},
   * with {@code REPLACE_EXISTING}, {@code COPY_ATTRIBUTES} and {@code NOFOLLOW_LINKS}. Of a
   * directory it makes an empty one. On Linux, holes stay holes and blocks are shared where they
   * can be.
   *
   * <p>What is at {@code to} is replaced by a rename. So nothing is written through a symbolic or
   * hard link, a read-only file is no obstacle, and after a failure the old file is whole. Set-id
   * bits pass only together with the owner, and a copy with attributes that cannot have its
   * source's group gives its group only what others have.
   *
   * @throws java.nio.file.FileSystemException with {@code EINVAL} if a link would replace the file
   *     that it leads to
   */
  public void copyFile(String from, String to, CopyOption... options) throws IOException {
    Copy.file(job(), path(from), path(to), CopyFlags.of(options, false));
  }

  /** As {@link #copyFile(String, String, CopyOption...)}, for {@link #fromPath} of each path. */
  public void copyFile(Path from, Path to, CopyOption... options) throws IOException {
    copyFile(fromPath(from), fromPath(to), options);
  }

  /**
   * Copies a directory with all below it to {@code to}, whose parent must exist. Links stay links,
   * and modes, empty directories and pipes are kept. Each hard link becomes a file of its own.
   *
   * <ul>
   *   <li>{@code COPY_ATTRIBUTES} also keeps times, extended attributes, and owners as far as the
   *       caller may give files away.
   *   <li>{@code REPLACE_EXISTING} merges into what is there, replacing as {@link #copyFile} does.
   *       A directory that is there keeps its mode, unless attributes are copied.
   *   <li>{@code NOFOLLOW_LINKS} concerns {@code from} itself.
   * </ul>
   *
   * <p>Nothing is written through a link at or below {@code to}, or inside another mount below it.
   * The copy stops at the first failure, which names its entry, and what was made stays.
   *
   * @throws java.nio.file.FileSystemException with {@code EINVAL}, before anything is made, if
   *     {@code to} is {@code from} or lies in it, if a merge would write into {@code from}, or if a
   *     link or a directory would replace a file that a link of the tree leads to
   */
  public void copyTree(String from, String to, CopyOption... options) throws IOException {
    Copy.tree(job(), path(from), path(to), ScanRequest.of(0), CopyFlags.of(options, false));
  }

  /** As {@link #copyTree(String, String, CopyOption...)}, for {@link #fromPath} of each path. */
  public void copyTree(Path from, Path to, CopyOption... options) throws IOException {
    copyTree(fromPath(from), fromPath(to), options);
  }

  /**
   * As {@link #copyTree(String, String, CopyOption...)}, for the entries that {@code glob} selects
   * and the directories that hold them.
   */
  public void copyTree(String from, String to, Glob glob, CopyOption... options)
      throws IOException {
    ScanRequest filter = request(ScanRequest.of(0).withGlob(glob.program));
    Copy.tree(job(), path(from), path(to), filter, CopyFlags.of(options, false));
  }

  /**
   * As {@link #copyTree(String, String, Glob, CopyOption...)}, for {@link #fromPath} of each path.
   */
  public void copyTree(Path from, Path to, Glob glob, CopyOption... options) throws IOException {
    copyTree(fromPath(from), fromPath(to), glob, options);
  }

  /**
   * Moves a file, a link or a whole tree under the rules of {@link java.nio.file.Files#move}. With
   * {@code ATOMIC_MOVE} it is {@link #rename}.
   *
   * <p>To another file system it is copied with its attributes under a temporary name, flushed and
   * renamed, and only then is the source removed. So after a failure or a kill, one of the two
   * names has the whole. Files with several names in the tree stay one file.
   *
   * <p>If the source changes meanwhile, the call fails with {@code ESTALE}. A change before the
   * rename leaves all as it was. After it, only what was copied and has not changed is removed.
   *
   * @throws java.nio.file.FileSystemException with {@code EINVAL} if a link would replace the file
   *     that it leads to
   */
  public void move(String from, String to, CopyOption... options) throws IOException {
    Move.run(job(), path(from), path(to), CopyFlags.of(options, true));
  }

  /** As {@link #move(String, String, CopyOption...)}, for {@link #fromPath} of each path. */
  public void move(Path from, Path to, CopyOption... options) throws IOException {
    move(fromPath(from), fromPath(to), options);
  }

  /**
   * Makes a directory hold exactly {@code layout}, and makes it and its parents if they are
   * missing. What is right is kept, what is not is replaced, and the rest is removed as by {@link
   * #deleteTree(String)}. Directories get the owner's permissions back. A copy is kept only if its
   * permissions and every byte are its source's.
   *
   * <p>No link below the root is followed, and no mount is entered. After a failure the rest is
   * still done, and the first failure is thrown. It names its entry, or if a source is at fault the
   * source and then the entry. A file is replaced by renaming its successor over it, so its name
   * always has the old one or the new.
   *
   * @throws java.nio.file.NotDirectoryException if the root is a link or another kind of file
   * @throws java.nio.file.FileSystemException with {@code EINVAL}, before anything is touched, for
   *     a root that {@link #deleteTree(String)} refuses, for a source that lies in the root or is
   *     reached through something in it, and for a link that would take the place of what it is to
   *     lead to
   */
  public SyncResult syncTree(String root, Layout layout) throws IOException {
    Objects.requireNonNull(root, "path");
    Job job = job();
    LayoutTree whole = Sync.complete(job, layout.tree, layout.selections);
    return new SyncResult(Sync.run(job, root, whole, layout.selections), whole, codec);
  }

  /**
   * As {@link #syncTree(String, Layout)}, for {@link #fromPath} of a path, but not an empty one.
   */
  public SyncResult syncTree(Path root, Layout layout) throws IOException {
    return syncTree(rootToChange(root), layout);
  }

  @Override
  PathOps ops() {
    return BackendChoice.engine().paths(codec);
  }

  ScanSettings settings(ScanOptions options) {
    return new ScanSettings(BackendChoice.engine(), codec, threads, request(options.request));
  }

  private StatBatch statAll(List<String> paths, boolean follow) throws IOException {
    return new StatBatch(bulk().statAll(paths, follow), paths);
  }

  /** An empty {@code Path} is often a setting that was left out, so it is not taken for ".". */
  private String rootToChange(Path root) {
    String text = fromPath(root);
    return root.toString().isEmpty() ? "" : text;
  }

  private BulkOps bulk() {
    return BackendChoice.engine().bulk(codec, threads, progress);
  }

  private Job job() {
    return new Job(BackendChoice.engine(), codec, threads, progress);
  }

  private Search search(String root, ScanRequest given) throws IOException {
    return new Search(job(), path(root), request(given));
  }

  private ScanRequest request(ScanRequest given) {
    return (given.progress() == null ? given.withProgress(progress) : given).checked(codec);
  }
}
