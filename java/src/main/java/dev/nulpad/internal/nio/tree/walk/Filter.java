package dev.nulpad.internal.nio.tree.walk;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EFBIG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOMEM;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.Place;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.pattern.IgnoreSource;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.spi.ScanFilter;
import dev.nulpad.internal.spi.ScanFilter.Scope;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Applies a {@link ScanFilter} to open directories, and reads the files that it depends on. */
final class Filter {
  /** Looking up more names than this costs more than listing a typical directory. */
  private static final int MOST_NAMES_TO_LOOK_UP = 8;

  private static final int LONGEST_NAME_TO_LOOK_UP = 63;

  private final ScanRequest request;
  private final GlobProgram glob;
  private final IgnoreSource git;
  private final ScanFilter byName;
  private final NameCodec codec;

  /** A directory's ignore file cannot be read. */
  static final class Unreadable extends Exception {
    private static final long serialVersionUID = 1;

    Unreadable(IOException cause) {
      super(cause);
    }

    Failure below(Place place) {
      return new Failure(place.below(Path.of(Ignores.IGNORE_FILE)), (IOException) getCause());
    }
  }

  Filter(ScanRequest request, NameCodec codec) {
    this.request = request;
    this.glob = request.glob();
    this.git = request.git();
    this.byName = new ScanFilter(request);
    this.codec = codec;
  }

  Scope atRoot() throws InterruptedIOException {
    return byName.atRoot(git);
  }

  /** See {@link ScanFilter#judge}. */
  Scope judge(Scope here, Path name, boolean isDirectory) {
    String text = byName.readsText() ? Host.NAMES.text(name, codec) : null;
    String bytes = git == null ? null : Host.NAMES.text(name, NameCodec.LATIN_1);
    return byName.judge(here, text, bytes, isDirectory);
  }

  /** What is left of the scope of a followed link once its target is judged too, or null. */
  Scope judgeTarget(Scope link, Place place, boolean isDirectory) throws InterruptedIOException {
    if (git == null) {
      return link;
    }
    Ignores target = git.atTarget(place.text(codec), isDirectory);
    if (target == null) {
      return null;
    }
    return link.isEntered() ? link.with(link.ignores().leadingTo(target)) : link;
  }

  /** The scope of a directory that is its own ancestor. Null if entering it would be a loop. */
  static Scope revisit(Scope scope, Scope earlier) {
    GlobProgram.Progress rest = scope.glob() == null ? null : scope.glob().beyond(earlier.glob());
    return rest == null ? null : new Scope(rest, scope.ignores(), true);
  }

  /** The few names that alone can matter in a directory, or null if it must be listed. */
  List<Path> onlyNames(Scope scope) {
    // On Windows a directory is always listed, since that gives the attributes too.
    List<String> texts =
        glob == null || Host.IS_WINDOWS
            ? null
            : glob.onlyNames(scope.glob(), MOST_NAMES_TO_LOOK_UP, LONGEST_NAME_TO_LOOK_UP);
    if (texts == null) {
      return null;
    }
    List<Path> names = new ArrayList<>();
    for (String text : texts) {
      try {
        names.add(Host.NAMES.path(text, codec));
      } catch (Refusal refusal) {
        throw Refusals.invalidPath(refusal);
      }
    }
    return names;
  }

  /**
   * Whether looking these names up could find an entry that is spelled otherwise on disk, as where
   * names ignore case. Such an entry would get past the excludes, so the directory must be listed.
   */
  static boolean mayBeRespelled(OpenDirectory dir, List<Path> names) {
    for (Path name : names) {
      String text = Host.NAMES.text(name, NameCodec.LATIN_1);
      String upper = text.toUpperCase(Locale.ROOT);
      String other = upper.equals(text) ? text.toLowerCase(Locale.ROOT) : upper;
      // Some file systems also normalise Unicode, and FAT drops a dot at the end.
      if (text.chars().anyMatch(unit -> unit > 127)
          || text.endsWith(".")
          || !other.equals(text) && mayExist(dir, Path.of(other))) {
        return true;
      }
    }
    return false;
  }

  /** Whether git's rules leave nothing to list in a directory. See {@link Ignores#ignoresAll}. */
  static boolean hidesAll(Scope scope, OpenDirectory dir, Path name) {
    return scope.ignoresAll()
        && !mayExist(dir, name.resolve(Ignores.IGNORE_FILE))
        && !mayExist(dir, name.resolve(Ignores.REPOSITORY));
  }

  /** What may not be looked at counts as absent, as it does to git. */
  private static boolean mayExist(OpenDirectory dir, Path path) {
    try {
      dir.basic(path, false);
      return true;
    } catch (IOException failure) {
      return !Errors.is(failure, ENOENT, EACCES);
    }
  }

  /** Whether a directory is left out because it is another Bazel package. */
  boolean isPackage(OpenDirectory dir, Path name) throws IOException {
    for (String file :
        request.has(ScanRequest.STOP_AT_PACKAGES)
            ? List.of("BUILD.bazel", "BUILD")
            : List.<String>of()) {
      try {
        if (!dir.basic(name.resolve(file), true).isDirectory()) {
          return true;
        }
      } catch (IOException failure) {
        if (!Errors.leadsNowhere(failure)) {
          throw failure;
        }
      }
    }
    return false;
  }

  /**
   * The scope with a directory's own repository and ignore file, or null if nothing in it is to be
   * listed. {@code listed} is null if it was not listed.
   */
  Scope loadRules(OpenDirectory dir, Place place, Scope scope, List<Path> listed)
      throws InterruptedIOException, Unreadable {
    Ignores ignores = scope.ignores();
    if (ignores == null) {
      return scope;
    } else if (ignores.mayStartRepository() && mayHold(listed, Ignores.REPOSITORY)) {
      ignores = git.atRepository(place.text(codec), ignores);
    }
    if (ignores != null && !ignores.isIgnored() && mayHold(listed, Ignores.IGNORE_FILE)) {
      byte[] text = readIgnoreFile(dir);
      ignores = text.length == 0 ? ignores : ignores.with(compile(text));
    }
    return ignores == null ? null : scope.with(ignores);
  }

  private Automaton.State compile(byte[] text) throws Unreadable {
    Automaton.State rules = git.compile(text);
    if (rules == null) {
      throw new Unreadable(Errors.of(ENOMEM, Ignores.NO_ROOM));
    }
    return rules;
  }

  private static boolean mayHold(List<Path> listed, String name) {
    return listed == null || listed.contains(Path.of(name));
  }

  /** Empty unless it is a regular file. As in git, a link is not followed. */
  private static byte[] readIgnoreFile(OpenDirectory dir)
      throws InterruptedIOException, Unreadable {
    Path name = Path.of(Ignores.IGNORE_FILE);
    try {
      if (!dir.basic(name, false).isRegularFile()) {
        return new byte[0];
      }
      try (InputStream in = Channels.newInputStream(dir.read(name, false))) {
        byte[] text = in.readNBytes(Ignores.LARGEST_FILE + 1);
        if (text.length > Ignores.LARGEST_FILE) {
          throw Errors.of(EFBIG);
        }
        return text;
      }
    } catch (IOException failure) {
      // An interrupt closes the channel, which says nothing about the file.
      ProgressMonitor.checkInterrupt();
      if (Errors.leadsNowhere(failure)) {
        return new byte[0];
      }
      throw new Unreadable(failure);
    }
  }
}
