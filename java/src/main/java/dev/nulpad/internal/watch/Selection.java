package dev.nulpad.internal.watch;

import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.spi.ScanFilter;
import dev.nulpad.internal.spi.ScanFilter.Scope;
import dev.nulpad.internal.spi.ScanRequest;
import java.io.IOException;

/** Says whether a scan would list one entry, so that an event needs no scan. */
final class Selection {
  private final TrackedTree tree;
  private final ScanRequest request;
  private final ScanFilter filter;
  private final Dependencies dependencies;

  /** Null if the options need none. */
  private final GitRules git;

  Selection(TrackedTree tree, GitRules git, Dependencies dependencies) {
    this.dependencies = dependencies;
    this.tree = tree;
    this.request = tree.request();
    this.filter = new ScanFilter(request);
    this.git = git;
  }

  /** Null if the entry is left out. Otherwise what applies below it, before its own files. */
  Scope judge(WatchedDirectory directory, String name, boolean isDirectory) {
    String text = WatchedDirectory.text(name, tree.codec());
    Scope below = filter.judge(directory.scope, text, name, isDirectory);
    if (below == null || !isDirectory && !isAllowed(directory, text)) {
      return null;
    }
    return directory.depth + 1 < request.maxDepth() ? below : Scope.NOTHING;
  }

  private boolean isAllowed(WatchedDirectory directory, String file) {
    return request.glob() == null
        || !request.glob().hasExpressions()
        || request.glob().allows(tree.belowRoot(PathStrings.join(directory.path, file)));
  }

  /** Whether a subdirectory may come to hold something that is listed, and so needs a watch. */
  boolean enters(WatchedDirectory parent, String name) {
    Scope below = judge(parent, name, true);
    if (below == null || !below.isEntered()) {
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
    if (scope == null || !scope.isEntered()) {
      directory.scope = Scope.NOTHING;
    } else if (git == null) {
      directory.scope = scope;
    } else {
      directory.scope = scope.with(withOwnFiles(directory, scope.ignores()));
    }
  }

  private Scope atRoot() throws IOException {
    return request.maxDepth() > 0 ? filter.atRoot(git) : Scope.NOTHING;
  }

  private Ignores withOwnFiles(WatchedDirectory directory, Ignores above) throws IOException {
    Ignores ignores = above;
    String repository = PathStrings.join(directory.path, Ignores.REPOSITORY);
    if (ignores.mayStartRepository() && tree.ops().stat(repository, false, true) != null) {
      ignores = git.atRepository(tree.belowRoot(directory.path), ignores);
      if (ignores == null) {
        throw NeedsScan.once(repository + " cannot be read");
      }
    }
    String file = PathStrings.join(directory.path, Ignores.IGNORE_FILE);
    Attributes attributes = ignores.isIgnored() ? null : tree.ops().stat(file, false, true);
    if (attributes == null || attributes.kind() != FileKinds.FILE) {
      return ignores;
    } else if (attributes.size() > Ignores.LARGEST_FILE) {
      throw NeedsScan.once(file + " is too large");
    }
    // Its directory is not told of a write through a hard link or a mount.
    dependencies.add(file);
    Automaton.State rules = git.compile(tree.ops().readAllBytes(file));
    if (rules == null) {
      // A scan holds only the rules of the directories that it is in.
      throw NeedsScan.always(Ignores.NO_ROOM);
    }
    return ignores.with(rules);
  }
}
