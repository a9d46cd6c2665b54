package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.paths.PathStrings;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** Turns the flat result of a sorted scan into folders. */
public final class ScanRecorder {
  private static final int NONE = -1;

  private final TrackedTree tree;
  private final Entries found;
  private final Recorder recorder;

  /** For each entry, the next one of its directory. */
  private final int[] nextSibling;

  // These two have the root at 0, and each directory at one more than its index in the scan.
  private final int[] firstChild;

  /** The base's folder at first, and the new one once that is made. */
  private final Folder[] folders;

  private ScanRecorder(TrackedTree tree, Entries found, Recorder recorder) {
    this.tree = tree;
    this.found = found;
    this.recorder = recorder;
    int count = found.kinds().length;
    nextSibling = new int[count];
    firstChild = new int[count + 1];
    folders = new Folder[count + 1];
  }

  /** {@code started} is the system's time before the scan. */
  public static TreeState record(
      TrackedTree tree, Entries found, long started, MountTable table, TreeState base)
      throws IOException {
    placeDevices(tree, found, table);
    RacyRule rule =
        found.kinds().length == 0
            ? new RacyRule(started, base.takenAt())
            : new RacyRule(started, base.takenAt(), found.attributes(), table);
    Recorder recorder = new Recorder(tree, rule, table, base.hasDigests());
    return new ScanRecorder(tree, found, recorder).run(base);
  }

  private static void placeDevices(TrackedTree tree, Entries found, MountTable table) {
    Set<Long> tried = new HashSet<>();
    long last = -1;
    for (int entry = 0; entry < found.kinds().length; entry++) {
      long device = found.attributes().device(entry);
      // A link's real path is that of its target.
      if (device != last && found.kinds()[entry] != FileKinds.SYMLINK) {
        last = device;
        if (tried.add(device)) {
          tree.place(table, device, PathStrings.join(tree.root(), found.path(entry, tree.codec())));
        }
      }
    }
  }

  private TreeState run(TreeState base) throws IOException {
    findBaseFolders(base.root());
    Arrays.fill(firstChild, NONE);
    // A directory comes before its entries, so going backwards finishes subdirectories first.
    for (int entry = nextSibling.length - 1; entry >= 0; entry--) {
      if (found.kinds()[entry] == FileKinds.DIRECTORY) {
        recordDirectory(entry);
      }
      int slot = found.parents()[entry] + 1;
      nextSibling[entry] = firstChild[slot];
      firstChild[slot] = entry;
    }
    recordDirectory(NONE);
    return recorder.finish(folders[0]);
  }

  private void findBaseFolders(Folder root) {
    folders[0] = root;
    for (int entry = 0; entry < nextSibling.length; entry++) {
      if (found.kinds()[entry] == FileKinds.DIRECTORY) {
        Folder parent = folders[found.parents()[entry] + 1];
        int index = parent.find(found.names(), found.nameStart(entry), found.nameEnds()[entry]);
        Folder old = index < 0 ? null : parent.child(index);
        folders[entry + 1] = old == null ? Folder.EMPTY : old;
      }
    }
  }

  private void recordDirectory(int directory) {
    recorder.start(folders[directory + 1]);
    int previous = NONE;
    for (int entry = firstChild[directory + 1]; entry != NONE; entry = nextSibling[entry]) {
      // A directory that is written while it is read can list a name twice.
      if (previous == NONE || !haveSameName(previous, entry)) {
        recorder.add(
            found.names(),
            found.nameStart(entry),
            found.nameEnds()[entry],
            found.attributes().get(entry),
            folders[entry + 1]);
      }
      previous = entry;
    }
    folders[directory + 1] =
        recorder.end(
            () ->
                PathStrings.join(
                    tree.root(), directory < 0 ? "" : found.path(directory, tree.codec())));
  }

  private boolean haveSameName(int first, int second) {
    byte[] names = found.names();
    int[] ends = found.nameEnds();
    return Arrays.equals(
        names, found.nameStart(first), ends[first], names, found.nameStart(second), ends[second]);
  }
}
