package dev.nulpad.internal.watch;

import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Names;
import java.io.IOException;

/** Says whether a scan would list one entry, so that an event needs no scan. */
final class Selection {
  private static final Scope NOTHING = new Scope(null, null, false);

  private final TrackedTree tree;
  private final ScanRequest request;
  private final Dependencies dependencies;

  /** Null if the options need none. */
  private final GitRules git;

  /**
   * How far the glob and git's rules have got in one directory. Each is null if it is not in use.
   *
   * @param isEntered false if nothing in the directory is listed
   */
  record Scope(GlobProgram.Progress glob, Ignores ignores, boolean isEntered) {
    /** Such a directory is watched only because it may get rules of its own. */
    boolean ignoresAll() {
      return ignores != null && ignores.ignoresAll();
    }
  }

  Selection(TrackedTree tree, GitRules git, Dependencies dependencies) {
    this.dependencies = dependencies;
    this.tree = tree;
    this.request = tree.request();
    this.git = git;
  }

  /** Null if the entry is left out. Otherwise what applies below it, before its own files. */
  Scope judge(WatchedDirectory directory, String name, boolean isDirectory) {
    Scope here = directory.scope;
    String text = WatchedDirectory.text(name, tree.codec());
    if (!here.isEntered || isDirectory && request.skipped().contains(text)) {
      return null;
    }
    GlobProgram.Verdict verdict =
        here.glob == null ? null : request.glob().judge(here.glob, text, isDirectory);
    if (verdict != null && !verdict.matches() && verdict.below() == null) {
      return null;
    } else if (verdict != null
        && !isDirectory
        && request.glob().hasExpressions()
        && !request.glob().allows(belowRoot(Names.join(directory.path, text)))) {
      return null;
    }
    Ignores ignores = here.ignores == null ? null : here.ignores.judge(name, isDirectory);
    if (here.ignores != null && ignores == null) {
      return null;
    }
    boolean isEntered =
        isDirectory
            && directory.depth + 1 < request.maxDepth()
            && (verdict == null || verdict.below() != null);
    return isEntered ? new Scope(verdict == null ? null : verdict.below(), ignores, true) : NOTHING;
  }

  /** Whether a subdirectory may come to hold something that is listed, and so needs a watch. */
  boolean enters(WatchedDirectory parent, String name) {
    Scope below = judge(parent, name, true);
    if (below == null || !below.isEntered) {
      return false;
    }
    String path = parent.pathOf(name, tree.codec());
    if (request.has(ScanRequest.ONE_FILE_SYSTEM)) {
      Attributes found = tree.statOrNull(path, false);
      if (found != null && found.device() != parent.device) {
        return false;
      }
    }
    // While it may not be searched, no rules of its own can show. Its parent is told if that ends.
    return !below.ignoresAll() || tree.statOrNull(path + "/.", false) != null;
  }

  /** Gives a directory its scope, unless it has one. Its parent must have one. */
  void settle(WatchedDirectory directory) throws IOException {
    if (directory.scope != null) {
      return;
    }
    Scope scope =
        directory.parent == null ? atRoot() : judge(directory.parent, directory.name, true);
    if (scope == null || !scope.isEntered) {
      directory.scope = NOTHING;
    } else if (git == null) {
      directory.scope = scope;
    } else {
      directory.scope = new Scope(scope.glob, withOwnFiles(directory, scope.ignores), true);
    }
  }

  private String belowRoot(String path) {
    String below = path.substring(tree.root().length());
    return below.startsWith("/") ? below.substring(1) : below;
  }

  private Scope atRoot() throws IOException {
    Ignores ignores = git == null ? null : git.atRoot();
    boolean isEntered = request.maxDepth() > 0 && (git == null || ignores != null);
    return new Scope(request.glob() == null ? null : request.glob().start(), ignores, isEntered);
  }

  private Ignores withOwnFiles(WatchedDirectory directory, Ignores above) throws IOException {
    Ignores ignores = above;
    String repository = Names.join(directory.path, Ignores.REPOSITORY);
    if (ignores.mayStartRepository() && tree.ops().stat(repository, false, true) != null) {
      ignores = git.atRepository(belowRoot(directory.path), ignores);
      if (ignores == null) {
        throw NeedsScan.once(repository + " cannot be read");
      }
    }
    String file = Names.join(directory.path, Ignores.IGNORE_FILE);
    Attributes attributes = ignores.isIgnored() ? null : tree.ops().stat(file, false, true);
    if (attributes == null || attributes.kind() != FileKinds.FILE) {
      return ignores;
    } else if (attributes.size() > Ignores.LARGEST_FILE) {
      throw NeedsScan.once(file + " is too large");
    }
    // Its directory is not told of a write through a hard link or a mount.
    dependencies.add(file);
    return ignores.with(git.compile(tree.ops().readAllBytes(file)));
  }
}
