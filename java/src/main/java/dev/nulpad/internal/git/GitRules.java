package dev.nulpad.internal.git;

import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.IgnoreSource;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.NoSuchFileException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** Decides which of git's rules apply where, during one scan or walk. */
public final class GitRules implements IgnoreSource {
  private final GitFiles files;
  private final String root;
  private final String realRoot;
  private final Queue<Failure> failures = new ConcurrentLinkedQueue<>();

  /** The real path of the top of the root's repository, or of the root if it is in none. */
  private String base;

  // These hold what is known of the directories above the root and above the targets of links, by
  // their real paths. Other directories are visited once, and are not remembered.
  private final Map<String, Optional<Repository>> repositories = new HashMap<>();
  private final Map<String, Ignores> tops = new HashMap<>();
  private final Map<String, Ignores> settled = new HashMap<>();
  private final Map<String, IOException> unreadable = new HashMap<>();

  /** An error, and the directory or link that is left out because of it. */
  public record Failure(String hidden, IOException error) {}

  private interface Lookup {
    Ignores run() throws IOException;
  }

  /** Throws if the root does not exist. */
  public GitRules(Engine engine, String root, NameCodec codec) throws IOException {
    this(engine, root, codec, path -> {});
  }

  /** {@code beforeLook} is told each path that the rules depend on, before it is looked at. */
  public GitRules(Engine engine, String root, NameCodec codec, Consumer<String> beforeLook)
      throws IOException {
    ProgressMonitor.checkInterrupt();
    ErrnoTable errnos = engine.errnos();
    this.files = new GitFiles(engine.paths(codec), errnos, codec, beforeLook, new IgnoreCompiler());
    this.root = root;
    try {
      this.realRoot = files.ops().realpath(root);
    } catch (IOException failure) {
      throw errnos.errorOf(failure) == ENOTDIR
          ? errnos.exception(errnos.code(ENOTDIR), ErrorContext.DIRECTORY, root, null)
          : failure;
    }
  }

  /** Takes the oldest failure, or returns null. */
  public Failure nextFailure() {
    return failures.poll();
  }

  @Override
  public Ignores atRoot() throws InterruptedIOException {
    return reporting("", this::findBase);
  }

  @Override
  public Ignores atRepository(String directory, Ignores otherwise) throws InterruptedIOException {
    return reporting(
        directory,
        () -> {
          if (directory.isEmpty()) {
            return atTop(realRoot, otherwise);
          }
          Repository repository = Repository.at(files, PathStrings.join(root, directory));
          return repository == null ? otherwise : repository.ignores();
        });
  }

  @Override
  public Ignores atTarget(String link, boolean isDirectory) throws InterruptedIOException {
    return reporting(
        link,
        () -> {
          String target;
          try {
            target = files.ops().realpath(PathStrings.join(root, link));
          } catch (NoSuchFileException vanished) {
            return null;
          }
          return judgeTarget(target, isDirectory);
        });
  }

  @Override
  public Automaton.State compile(byte[] text) {
    return files.compiler().compile(text);
  }

  private Ignores reporting(String path, Lookup lookup) throws InterruptedIOException {
    try {
      return lookup.run();
    } catch (IOException failure) {
      // Through java.nio an interrupt closes the file, which says nothing about the repository.
      ProgressMonitor.checkInterrupt();
      failures.add(new Failure(PathStrings.join(root, path), failure));
      return null;
    }
  }

  private synchronized Ignores findBase() throws IOException {
    String top = topOf(realRoot);
    base = top == null ? realRoot : top;
    return judge(base, realRoot, true);
  }

  /** Below the base, an outer repository's rules count for the way to an inner one too. */
  private synchronized Ignores judgeTarget(String target, boolean isDirectory) throws IOException {
    boolean isInside = target.equals(base) || target.startsWith(withSlash(base));
    String top = isInside ? base : topOf(isDirectory ? target : parentOf(target));
    return top == null ? Ignores.none() : judge(top, target, isDirectory);
  }

  /** Goes down from one real path to another, as a scan would. */
  private Ignores judge(String top, String path, boolean isDirectory) throws IOException {
    Ignores ignores = Ignores.none();
    for (String directory = top; ignores != null && directory.length() < path.length(); ) {
      int start = withSlash(directory).length();
      int slash = path.indexOf('/', start);
      int end = slash < 0 ? path.length() : slash;
      String name = bytesOf(path.substring(start, end));
      ignores = settle(directory, ignores).judge(name, slash >= 0 || isDirectory);
      directory = path.substring(0, end);
    }
    return ignores;
  }

  /** Adds what a directory's own {@code .git} and {@code .gitignore} say. */
  private Ignores settle(String directory, Ignores above) throws IOException {
    return remembered(
        settled,
        directory,
        () -> {
          Ignores ignores = above.mayStartRepository() ? atTop(directory, above) : above;
          String file = PathStrings.join(directory, Ignores.IGNORE_FILE);
          return ignores.isIgnored() ? ignores : ignores.with(files.rules(file, false));
        });
  }

  private synchronized Ignores atTop(String directory, Ignores otherwise) throws IOException {
    Repository repository = repositoryAt(directory);
    return repository == null ? otherwise : remembered(tops, directory, repository::ignores);
  }

  /** A failure is remembered too, or each link into a repository would read its index again. */
  private Ignores remembered(Map<String, Ignores> known, String directory, Lookup lookup)
      throws IOException {
    if (!known.containsKey(directory)) {
      if (unreadable.containsKey(directory)) {
        throw unreadable.get(directory);
      }
      try {
        known.put(directory, lookup.run());
      } catch (IOException failure) {
        unreadable.put(directory, failure);
        throw failure;
      }
    }
    return known.get(directory);
  }

  /**
   * The nearest directory from this one up that is the top of a repository, or null. As in git, the
   * search ends at another device, and at a {@code .git} above that someone else has put there.
   */
  private String topOf(String directory) throws IOException {
    if (repositoryAt(directory) != null) {
      return directory;
    }
    // Any of these paths may be moved away meanwhile, as by a checkout, which is no error.
    Attributes start = files.stat(directory, true);
    for (String top = parentOf(directory); top != null; top = parentOf(top)) {
      Attributes above = files.stat(top, true);
      if (start == null || above == null || above.device() != start.device()) {
        return null;
      }
      Attributes git = files.stat(PathStrings.join(top, Ignores.REPOSITORY), false);
      if (git != null) {
        int user = user(start);
        if (above.user() != user || git.user() != user) {
          return null;
        } else if (repositoryAt(top) != null) {
          Attributes own = files.stat(repositoryAt(top).own(), true);
          return own != null && own.user() == user ? top : null;
        }
      }
    }
    return null;
  }

  /** The effective user, which Java tells only through /proc. Without that, the tree's owner. */
  private int user(Attributes tree) {
    try {
      return files.ops().stat("/proc/thread-self", true, false).user();
    } catch (IOException | SecurityException unavailable) {
      return tree.user();
    }
  }

  private Repository repositoryAt(String directory) throws IOException {
    if (!repositories.containsKey(directory)) {
      repositories.put(directory, Optional.ofNullable(Repository.at(files, directory)));
    }
    return repositories.get(directory).orElse(null);
  }

  /** Null for {@code /}, and on Windows for {@code C:/} and {@code //host/share}. */
  private static String parentOf(String path) {
    int slash = path.lastIndexOf('/');
    if (path.endsWith("/") || path.startsWith("//") && slash == path.indexOf('/', 2)) {
      return null;
    }
    return path.substring(0, slash == path.indexOf('/') ? slash + 1 : slash);
  }

  private static String withSlash(String directory) {
    return directory.endsWith("/") ? directory : directory + "/";
  }

  private String bytesOf(String name) {
    try {
      return NameCodec.LATIN_1.decode(files.codec().encode(name));
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }
}
