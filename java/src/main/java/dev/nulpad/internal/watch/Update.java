package dev.nulpad.internal.watch;

import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.snapshot.Folder;
import dev.nulpad.internal.snapshot.Recorder;
import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.snapshot.TreeState;
import dev.nulpad.internal.spi.ScanFilter;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Makes the next state from the last one, by looking at the hinted entries alone. Only the folders
 * on the way to them are copied. Whatever is out of the ordinary is thrown, and left to a scan.
 */
final class Update {
  private final TrackedTree tree;
  private final Watches watches;
  private final Selection selection;
  private final TreeState last;
  private final Recorder recorder;
  private final Deque<Visit> visits = new ArrayDeque<>();

  /** A directory whose new folder goes to {@code index} in the new folder {@code parent}. */
  private record Visit(WatchedDirectory directory, Folder parent, int index) {}

  Update(TrackedTree tree, Watches watches, Selection selection, MountTable table, TreeState last) {
    this.tree = tree;
    this.watches = watches;
    this.selection = selection;
    this.last = last;
    this.recorder =
        new Recorder(tree, new RacyRule(RacyRule.now(), last.takenAt()), table, last.hasDigests());
  }

  TreeState run(WatchedDirectory root) throws IOException {
    Folder top = visit(root, last.root());
    while (!visits.isEmpty()) {
      Visit next = visits.pop();
      next.parent.setChild(next.index, visit(next.directory, next.parent.child(next.index)));
    }
    return recorder.finish(top);
  }

  /** Returns the new folder, in which the subdirectories that have hints are still the old ones. */
  private Folder visit(WatchedDirectory directory, Folder old) throws IOException {
    ProgressMonitor.checkInterrupt();
    selection.settle(directory);
    if (directory.isUnlisted) {
      hintAll(directory, old);
    }
    Folder folder = directory.hints.isEmpty() ? old : lookAtHints(directory, old);
    if (folder == old && !directory.hintsBelow.isEmpty()) {
      folder = old.copy();
    }
    for (String name : directory.hintsBelow) {
      int index = folder.find(WatchedDirectory.bytes(name));
      if (index < 0 || folder.child(index) == null) {
        throw NeedsScan.once(directory.pathOf(name, tree.codec()) + " changed during a scan");
      }
      visits.push(new Visit(directory.children.get(name), folder, index));
    }
    directory.hints.clear();
    directory.hintsBelow.clear();
    return folder;
  }

  /** The watch began before this listing, so no entry can fall between the two. */
  private void hintAll(WatchedDirectory directory, Folder old) throws IOException {
    directory.isUnlisted = false;
    for (int index = 0; index < old.size(); index++) {
      directory.hints.add(NameCodec.LATIN_1.decode(old.name(index)));
    }
    if (directory.scope.ignoresAll()) {
      return;
    }
    try {
      for (String text : tree.ops().readdir(directory.path, (name, kind) -> name)) {
        directory.hints.add(NameCodec.LATIN_1.decode(tree.codec().encode(text)));
      }
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    } catch (IOException failure) {
      // If it is gone, its parent has an event for the next question.
      if (!tree.failedWith(failure, ENOENT, ENOTDIR)) {
        throw failure;
      }
    }
  }

  private Folder lookAtHints(WatchedDirectory directory, Folder old) throws IOException {
    // If it were kept, such an entry would count as modified with each change beside it.
    for (int index = 0; index < old.size(); index++) {
      if (old.isUnread(index)) {
        directory.hints.add(NameCodec.LATIN_1.decode(old.name(index)));
      }
    }
    recorder.start(old);
    int kept = 0;
    for (String name : directory.hints) {
      byte[] bytes = WatchedDirectory.bytes(name);
      int index = old.find(bytes);
      recorder.keep(kept, index < 0 ? -index - 1 : index);
      kept = index < 0 ? -index - 1 : index + 1;
      Attributes attributes = lookAt(directory, name);
      if (attributes == null) {
        watches.forget(directory, name);
      } else if (attributes.kind() != FileKinds.DIRECTORY) {
        recorder.add(bytes, 0, bytes.length, attributes, null);
      } else {
        boolean hasOld =
            index >= 0 && old.child(index) != null && directory.children.containsKey(name);
        recorder.add(bytes, 0, bytes.length, attributes, hasOld ? old.child(index) : Folder.EMPTY);
      }
    }
    recorder.keep(kept, old.size());
    return recorder.end(() -> directory.path);
  }

  /** Returns an entry's attributes and mends its watches. Null if a scan would not list it. */
  private Attributes lookAt(WatchedDirectory directory, String name) throws IOException {
    ScanFilter.Scope asFile = selection.judge(directory, name, false);
    if (asFile == null && selection.judge(directory, name, true) == null) {
      return null;
    }
    String path = directory.pathOf(name, tree.codec());
    Attributes attributes = tree.ops().stat(path, false, true);
    if (attributes == null) {
      return null;
    } else if (attributes.kind() == FileKinds.DIRECTORY) {
      if (selection.enters(directory, name)) {
        return enter(directory, name, attributes) ? attributes : null;
      }
      watches.forgetDirectory(directory, name);
      return selection.judge(directory, name, true) == null ? null : attributes;
    } else if (asFile == null) {
      return null;
    }
    watches.forgetDirectory(directory, name);
    boolean needsOwnWatch = attributes.linkCount() > 1 || directory.watchedFiles.containsKey(name);
    if (needsOwnWatch && watches.watchFile(directory, name)) {
      // Its other names may be in the tree, and get no event for the new link.
      throw NeedsScan.once(path + " has gained or lost a hard link");
    }
    return attributes;
  }

  /** False if the directory is gone. */
  private boolean enter(WatchedDirectory parent, String name, Attributes attributes)
      throws IOException {
    WatchedDirectory directory = watches.watchDirectory(parent, name);
    if (directory == null) {
      return false;
    } else if (directory.isUnlisted) {
      directory.device = parent.device;
      parent.hintsBelow.add(name);
    }
    if (attributes.device() != directory.device) {
      throw NeedsScan.once(directory.path + " is on another device");
    }
    // The watch needed the right to read it. This needs the right to search it.
    tree.ops().stat(directory.path + "/.", false, true);
    return true;
  }
}
