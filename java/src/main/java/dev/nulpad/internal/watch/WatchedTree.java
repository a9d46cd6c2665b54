package dev.nulpad.internal.watch;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.LocalFileSystems;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.snapshot.ScanRecorder;
import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.snapshot.TreeState;
import dev.nulpad.internal.spi.EventQueue;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A tree under watch, from one scan up to the moment that another is needed. After any exception it
 * has lost events, and must be replaced.
 */
final class WatchedTree {
  private final TrackedTree tree;
  private final EventQueue queue;
  private final Watches watches;
  private final MountTable table;
  private final Dependencies dependencies;
  private final String realRoot;
  private final Attributes rootAttributes;

  /** As {@link #relevant} found them before they were watched. */
  private final Map<MountTable.Mount, List<Long>> mounts;

  /** Null if the options need none. */
  private final GitRules git;

  private final Selection selection;
  private final WatchedDirectory root;
  private TreeState state;

  /** Watches the tree, and then scans it. {@code inQueue} has the watches that the queue holds. */
  WatchedTree(TrackedTree tree, EventQueue queue, Set<Integer> inQueue, TreeState base)
      throws IOException {
    this.tree = tree;
    this.queue = queue;
    queue.drain((watch, mask, name) -> {});
    watches = new Watches(tree, queue, inQueue);
    table = tree.mountTable();
    dependencies = new Dependencies(tree, watches, table);
    dependencies.add(tree.root());
    dependencies.check();
    rootAttributes = tree.ops().stat(tree.root(), true, false);
    realRoot = tree.ops().realpath(tree.root());
    dependencies.requireLocal(tree.root(), rootAttributes.device());
    mounts = relevant(table);
    root = watches.watchRoot();
    root.device = rootAttributes.device();
    git =
        tree.request().has(ScanRequest.GITIGNORE)
            ? new GitRules(tree.engine(), tree.root(), tree.codec(), dependencies::add)
            : null;
    selection = new Selection(tree, git, dependencies);

    watchDirectories();
    long started = RacyRule.now();
    Entries found = tree.list(git);
    watchTheRest(found);
    watches.removeUnused();
    relevant(table).forEach(mounts::putIfAbsent);
    state = ScanRecorder.record(tree, found, started, table, base);
    followHints();
  }

  TreeState state() {
    return state;
  }

  /** Brings the state up to date with every change that is complete. */
  void update() throws IOException {
    int directoriesBefore = watches.directoriesAdded();
    if (queue.drain(this::onEvent)) {
      requireSameMounts();
    }
    Attributes attributes = tree.ops().stat(tree.root(), true, false);
    if (attributes.device() != rootAttributes.device()
        || attributes.inode() != rootAttributes.inode()) {
      throw NeedsScan.once("the root's path leads to another directory");
    }
    followHints();
    // A mount moves with the directory that holds it, and the table does not report that.
    if (watches.directoriesAdded() != directoriesBefore) {
      requireSameMounts();
    }
  }

  private void requireSameMounts() throws NeedsScan {
    if (!relevant(tree.mountTable()).equals(mounts)) {
      throw NeedsScan.once("a file system was mounted or unmounted");
    }
  }

  private void followHints() throws IOException {
    TreeState next =
        root.hasHints() ? new Update(tree, watches, selection, table, state).run(root) : state;
    dependencies.check();
    state = next;
  }

  private void onEvent(int watch, int mask, String name) throws IOException {
    if ((mask & EventQueue.OVERFLOW) != 0) {
      throw NeedsScan.once("the event queue overflowed");
    } else if ((mask & EventQueue.UNMOUNT) != 0) {
      throw NeedsScan.once("a file system was mounted or unmounted");
    } else if (git != null
        && (name.equals(Ignores.IGNORE_FILE) || name.equals(Ignores.REPOSITORY))
        && watches.isDirectory(watch)) {
      throw NeedsScan.once("a " + name + " changed");
    }
    dependencies.judge(watch, mask, name);
    watches.hint(watch, mask, name);
  }

  /** A quick scan without attributes finds the directories, so that the real one misses nothing. */
  private void watchDirectories() throws IOException {
    ScanRequest request =
        tree.request().with(ScanRequest.ATTRIBUTES | ScanRequest.SORTED, false).withProgress(null);
    Entries found = tree.settings().search(tree.root(), request, git).scanAll();
    selection.settle(root);
    WatchedDirectory[] directories = new WatchedDirectory[found.kinds().length];
    for (int entry = 0; entry < directories.length; entry++) {
      WatchedDirectory parent = parentOf(found, entry, directories);
      if (parent != null && found.kinds()[entry] == FileKinds.DIRECTORY) {
        ProgressMonitor.checkInterrupt();
        directories[entry] = watchAtStart(parent, found.name(entry, NameCodec.LATIN_1));
        if (directories[entry] != null) {
          selection.settle(directories[entry]);
        }
      }
    }
  }

  private WatchedDirectory watchAtStart(WatchedDirectory parent, String name) throws IOException {
    try {
      WatchedDirectory directory =
          selection.enters(parent, name) ? watches.watchDirectory(parent, name) : null;
      if (directory != null) {
        directory.isUnlisted = false;
        directory.device = parent.device;
      }
      return directory;
    } catch (NeedsScan twice) {
      // Without a bind mount, a directory has two names only because it was moved just now.
      throw twice.isLasting || table.pointsBelow(realRoot).isEmpty()
          ? twice
          : NeedsScan.always(twice.getMessage());
    }
  }

  /** Deals with what only the attributes show, and with directories that are new since. */
  private void watchTheRest(Entries found) throws IOException {
    Set<String> mountPoints = new HashSet<>(table.pointsBelow(realRoot));
    Set<String> mountNames = new HashSet<>();
    mountPoints.forEach(point -> mountNames.add(point.substring(point.lastIndexOf('/') + 1)));
    boolean staysOnDevice = tree.request().has(ScanRequest.ONE_FILE_SYSTEM);
    WatchedDirectory[] directories = new WatchedDirectory[found.kinds().length];
    for (int entry = 0; entry < directories.length; entry++) {
      WatchedDirectory parent = parentOf(found, entry, directories);
      if (parent == null) {
        continue;
      }
      long device = found.attributes().device(entry);
      boolean isDirectory = found.kinds()[entry] == FileKinds.DIRECTORY;
      boolean isOffLimits = isDirectory && staysOnDevice && device != root.device;
      if (device != parent.device && !isOffLimits && found.kinds()[entry] != FileKinds.SYMLINK) {
        dependencies.requireLocal(
            parent.pathOf(found.name(entry, NameCodec.LATIN_1), tree.codec()), device);
      }
      String name = isDirectory ? found.name(entry, NameCodec.LATIN_1) : null;
      if (isDirectory && parent.children.containsKey(name)) {
        directories[entry] = parent.children.get(name);
        directories[entry].device = device;
      } else if (isDirectory && selection.enters(parent, name)) {
        parent.hint(name);
      } else if (!isDirectory && found.attributes().linkCount(entry) > 1
          || !mountNames.isEmpty()
              && mountNames.contains(found.name(entry, tree.codec()))
              && mountPoints.contains(
                  PathStrings.join(realRoot, found.path(entry, tree.codec())))) {
        // It may have changed between the scan and its watch.
        watches.watchFile(parent, found.name(entry, NameCodec.LATIN_1));
        parent.hint(found.name(entry, NameCodec.LATIN_1));
      }
    }
  }

  private WatchedDirectory parentOf(Entries found, int entry, WatchedDirectory[] directories) {
    return found.parents()[entry] < 0 ? root : directories[found.parents()[entry]];
  }

  /**
   * The mounts in the tree and on the way to it, since others come and go all day on a machine that
   * runs containers. Each has the file that it shows: a bind mount of another file at the same path
   * can get the very same line. A server that hangs is not asked.
   */
  private Map<MountTable.Mount, List<Long>> relevant(MountTable all) {
    Set<String> inTree = new HashSet<>(all.pointsBelow(realRoot));
    Map<MountTable.Mount, List<Long>> shown = new HashMap<>();
    for (MountTable.Mount mount : all.mounts()) {
      if (inTree.contains(mount.point()) || dependencies.contains(mount.point())) {
        Attributes top =
            LocalFileSystems.isLocal(mount) ? tree.statOrNull(mount.point(), false) : null;
        shown.put(mount, top == null ? List.of() : List.of(top.device(), top.inode()));
      }
    }
    return shown;
  }
}
