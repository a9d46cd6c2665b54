package dev.nulpad.internal.scan;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EFBIG;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOMEM;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.pattern.IgnoreSource;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.scan.ScanFilter.Scope;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.Listing;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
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
  private final Engine engine;
  private final Codec codec;

  /** A directory's ignore file cannot be read. */
  static final class Unreadable extends Exception {
    private static final long serialVersionUID = 1;

    Unreadable(IOException cause) {
      super(cause);
    }

    IOException failure() {
      return (IOException) getCause();
    }
  }

  Filter(ScanRequest request, Engine engine, Codec codec) {
    this.engine = engine;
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
  Scope judge(TreeCursor at, boolean isDirectory) {
    String text = byName.readsText(isDirectory) ? at.name() : null;
    String bytes = git == null ? null : at.entries().name(at.index, Codec.LATIN_1);
    return byName.judge(at.visit().scope(), text, bytes, isDirectory);
  }

  /** What is left of the scope of a followed link once its target is judged too, or null. */
  Scope judgeTarget(Scope link, TreeCursor at, boolean isDirectory) throws InterruptedIOException {
    if (git == null) {
      return link;
    }
    Ignores target = git.atTarget(at.entryPlace().text(), isDirectory);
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
  List<String> onlyNames(DirectoryReader dir, Scope scope) {
    return glob == null || !dir.looksUpNames()
        ? null
        : glob.onlyNames(scope.glob(), MOST_NAMES_TO_LOOK_UP, LONGEST_NAME_TO_LOOK_UP);
  }

  /** {@code only} is from {@link #onlyNames}. */
  Listing entriesToVisit(DirectoryReader dir, List<String> only) throws IOException {
    try {
      if (only == null || mayBeRespelled(dir, only)) {
        return dir.list();
      }
    } catch (IOException failure) {
      if (only == null || !engine.errnos().is(failure, EACCES)) {
        throw failure;
      }
    }
    List<byte[]> names = new ArrayList<>();
    for (String name : only) {
      try {
        names.add(codec.encode(name));
      } catch (Refusal refusal) {
        throw refusal.asInvalidPath();
      }
    }
    return new Listing(names, codec);
  }

  /**
   * Whether looking these names up could find an entry that is spelled otherwise on disk, as where
   * names ignore case. Such an entry would get past the excludes, so the directory must be listed.
   */
  private boolean mayBeRespelled(DirectoryReader dir, List<String> names) {
    for (String text : names) {
      String upper = text.toUpperCase(Locale.ROOT);
      String other = upper.equals(text) ? text.toLowerCase(Locale.ROOT) : upper;
      // Some file systems also normalise Unicode, and FAT drops a dot at the end.
      if (text.chars().anyMatch(unit -> unit > 127)
          || text.endsWith(".")
          || !other.equals(text) && mayExist(dir, other)) {
        return true;
      }
    }
    return false;
  }

  /** Whether git's rules leave nothing to list in a directory. See {@link Ignores#ignoresAll}. */
  boolean hidesAll(Scope scope, TreeCursor at) {
    return scope.ignoresAll()
        && !mayExist(at.dir(), at.name() + "/" + Ignores.IGNORE_FILE)
        && !mayExist(at.dir(), at.name() + "/" + Ignores.REPOSITORY);
  }

  /** What may not be looked at counts as absent, as it does to git. */
  private boolean mayExist(DirectoryReader dir, String path) {
    try {
      dir.kind(path, false);
      return true;
    } catch (IOException failure) {
      return !engine.errnos().is(failure, ENOENT, EACCES);
    }
  }

  /** Whether a link leads to no file, or a listed directory has become something else. */
  boolean leadsNowhere(IOException failure) {
    return engine.errnos().is(failure, ENOENT, ENOTDIR, ELOOP, ENAMETOOLONG);
  }

  /** Whether a directory is left out because it is another Bazel package. */
  boolean isPackage(TreeCursor at) throws IOException {
    for (String file :
        request.has(ScanRequest.STOP_AT_PACKAGES)
            ? List.of("BUILD.bazel", "BUILD")
            : List.<String>of()) {
      try {
        if (at.dir().kind(at.name() + "/" + file, true) != FileKinds.DIRECTORY) {
          return true;
        }
      } catch (IOException failure) {
        if (!leadsNowhere(failure)) {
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
  Scope loadRules(DirectoryReader dir, Place place, Scope scope, Listing listed)
      throws InterruptedIOException, Unreadable {
    Ignores ignores = scope.ignores();
    if (ignores == null) {
      return scope;
    } else if (ignores.mayStartRepository() && mayHold(listed, Ignores.REPOSITORY)) {
      ignores = git.atRepository(place.text(), ignores);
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
      throw new Unreadable(new SystemFailure(ENOMEM, Ignores.NO_ROOM));
    }
    return rules;
  }

  private static boolean mayHold(Listing listed, String name) {
    return listed == null || listed.holds(name.getBytes(StandardCharsets.ISO_8859_1));
  }

  /** Empty unless it is a regular file. As in git, a link is not followed. */
  private byte[] readIgnoreFile(DirectoryReader dir) throws InterruptedIOException, Unreadable {
    try {
      if (dir.kind(Ignores.IGNORE_FILE, false) != FileKinds.FILE) {
        return new byte[0];
      }
      try (InputStream in = dir.read(Ignores.IGNORE_FILE)) {
        byte[] text = in.readNBytes(Ignores.LARGEST_FILE + 1);
        if (text.length > Ignores.LARGEST_FILE) {
          throw new SystemFailure(EFBIG);
        }
        return text;
      }
    } catch (IOException failure) {
      // An interrupt closes the channel, which says nothing about the file.
      ProgressMonitor.checkInterrupt();
      if (leadsNowhere(failure)) {
        return new byte[0];
      }
      throw new Unreadable(failure);
    }
  }
}
