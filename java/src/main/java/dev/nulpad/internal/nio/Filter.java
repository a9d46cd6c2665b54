package dev.nulpad.internal.nio;

import dev.nulpad.internal.GlobProgram;
import dev.nulpad.internal.Refusal;
import dev.nulpad.internal.ScanRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Which entries a traversal leaves out by their names. */
final class Filter {
  /** Looking up more names than this costs more than listing a typical directory. */
  private static final int MOST_NAMES_TO_LOOK_UP = 8;

  private static final int LONGEST_NAME_TO_LOOK_UP = 63;

  private final ScanRequest request;
  private final GlobProgram glob;
  private final Set<String> skipped;
  private final boolean latin1;

  /** How far the filter has got in one directory. Each part is null if it is not asked for. */
  record Scope(GlobProgram.Progress glob, Ignores ignores) {}

  /**
   * About an entry that is not left out.
   *
   * @param below null if nothing below it can be listed
   */
  record Verdict(Scope below) {}

  /** An ignore file that cannot be read, by its path from the directory concerned. */
  static final class Unreadable extends Exception {
    private static final long serialVersionUID = 1;

    private final String path;

    Unreadable(String path, IOException cause) {
      super(cause);
      this.path = path;
    }

    Failure below(Descent.Place place) {
      return new Failure(place.below(Path.of(path)), (IOException) getCause());
    }
  }

  Filter(ScanRequest request, boolean latin1) {
    this.request = request;
    this.glob = request.glob();
    this.skipped = new HashSet<>(request.skipped());
    this.latin1 = latin1;
  }

  /** The scope of the root, before its own ignore files. Null if git ignores the root. */
  Scope start(Path root) throws IOException, Unreadable {
    Ignores ignores = null;
    if (request.has(ScanRequest.GITIGNORE)) {
      Path real = Host.real(root);
      Path top = real;
      while (top != null && !Files.exists(top.resolve(Ignores.REPOSITORY))) {
        top = top.getParent();
      }
      ignores = Ignores.none();
      for (int depth = top == null ? real.getNameCount() : top.getNameCount();
          depth < real.getNameCount();
          depth++) {
        try (Dir dir = Dir.anchor(top)) {
          ignores =
              read(dir, ignores, null, "../".repeat(real.getNameCount() - depth))
                  .judge(real.getName(depth), true, true);
        }
        if (ignores == null) {
          return null;
        }
        top = top.resolve(real.getName(depth));
      }
    }
    return new Scope(glob == null ? null : glob.start(), ignores);
  }

  /** Null if the entry is left out. To git, a link is never a directory. */
  Verdict judge(Scope here, Path name, boolean isDirectory, boolean isLink) {
    if (isDirectory && !skipped.isEmpty() && skipped.contains(Host.NAMES.text(name, latin1))) {
      return null;
    }
    GlobProgram.Verdict found =
        glob == null ? null : glob.judge(here.glob, Host.NAMES.text(name, latin1), isDirectory);
    boolean matches = found == null || found.matches();
    boolean isEntered = found == null ? isDirectory : found.below() != null;
    if (!matches && !isEntered) {
      return null;
    }
    Ignores ignores =
        here.ignores == null ? null : here.ignores.judge(name, isDirectory && !isLink, isEntered);
    if (here.ignores != null && ignores == null) {
      return null;
    }
    return new Verdict(isEntered ? new Scope(found == null ? null : found.below(), ignores) : null);
  }

  /** The few names that alone can matter in a directory, or null if it must be listed. */
  List<Path> onlyNames(Scope scope) {
    // Windows would find a name in any case, and list it in the pattern's.
    List<String> texts =
        glob == null || Host.IS_WINDOWS ? null : glob.onlyNames(scope.glob, MOST_NAMES_TO_LOOK_UP);
    if (texts == null || texts.stream().anyMatch(text -> text.length() > LONGEST_NAME_TO_LOOK_UP)) {
      return null;
    }
    List<Path> names = new ArrayList<>();
    for (String text : texts) {
      try {
        names.add(Host.NAMES.path(text, latin1));
      } catch (Refusal refusal) {
        throw refusal.asInvalidPath();
      }
    }
    return names;
  }

  /** Whether a directory is left out because it is another Bazel package. */
  boolean isPackage(Dir dir, Path name) throws IOException {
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

  /** The scope with a directory's own ignore files. {@code listed} is null if it was not listed. */
  Scope settleIn(Dir dir, Scope scope, List<Path> listed) throws Unreadable {
    return scope.ignores == null
        ? scope
        : new Scope(scope.glob, read(dir, scope.ignores, listed, ""));
  }

  private static Ignores read(Dir dir, Ignores above, List<Path> listed, String prefix)
      throws Unreadable {
    String name = Ignores.REPOSITORY;
    try {
      Ignores ignores = listed == null || listed.contains(Path.of(name)) ? above.atTop(dir) : above;
      name = Ignores.IGNORE_FILE;
      return listed == null || listed.contains(Path.of(name)) ? ignores.withFileOf(dir) : ignores;
    } catch (IOException failure) {
      throw new Unreadable(prefix + name, failure);
    }
  }
}
