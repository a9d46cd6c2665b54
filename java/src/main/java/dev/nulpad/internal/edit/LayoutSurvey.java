package dev.nulpad.internal.edit;

import static dev.nulpad.internal.error.SystemError.EACCES;

import dev.nulpad.internal.base.IntList;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Children;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.model.SyncReport;
import dev.nulpad.internal.spi.Directory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What the directories of a layout hold now. A sync's checks need that before anything is touched,
 * and the sync then goes by the same listings.
 */
public final class LayoutSurvey {
  /** In place of a kind, for a name that is free. */
  static final int ABSENT = -1;

  final Children children;

  private final Edit edit;
  private final LayoutTree layout;

  /** For each node, the kind of entry that has its name. */
  private final byte[] kinds;

  /** For each directory that has been listed, the entries that the layout lacks. */
  private final Map<Integer, List<SyncReport.Extra>> extras = new ConcurrentHashMap<>();

  /** The nodes that are hard links, and the attributes that their sources had at the survey. */
  private int[] hardLinks = {};

  private AttributeTable sources;

  public LayoutSurvey(Edit edit, LayoutTree layout) {
    this.edit = edit;
    this.layout = layout;
    children = new Children(layout.size(), node -> node == 0 ? Children.NONE : layout.parent(node));
    kinds = new byte[layout.size()];
    Arrays.fill(kinds, (byte) ABSENT);
  }

  /**
   * Lists the directories that may be read, and changes nothing. Returns the links and directories
   * of the layout that may replace a file, and the links that may replace a directory.
   */
  public int[] run(String root) throws IOException {
    TreeRun.Failure failure = null;
    try (Directory parent = edit.openParent(root);
        Directory top = openIfAllowed(parent, Edit.nameOf(root))) {
      if (top != null) {
        failure = new TreeRun(true).run(edit.context(), new Looking(null, null, 0), top, null);
      }
    } catch (IOException cause) {
      throw edit.atRoot(cause, root);
    }
    if (failure != null) {
      throw edit.below(root, failure);
    }
    hardLinks = layout.nodes(LayoutTree.HARD_LINK);
    sources =
        edit.bulk().statAll(Arrays.stream(hardLinks).mapToObj(layout::argument).toList(), false);
    IntList found = new IntList(0);
    kinds[0] = FileKinds.DIRECTORY;
    for (int node = 1; node < layout.size(); node++) {
      int parent = layout.parent(node);
      if (kinds[node] == ABSENT && mayBeDirectory(parent) && !extras.containsKey(parent)) {
        kinds[node] = FileKinds.UNKNOWN;
      }
      if (kinds[node] != ABSENT && kinds[node] != FileKinds.SYMLINK && replacesContents(node)) {
        found.add(node);
      }
    }
    return found.toArray();
  }

  private boolean replacesContents(int node) {
    return switch (layout.kind(node)) {
      case LayoutTree.SYMLINK -> true;
      case LayoutTree.HARD_LINK -> {
        int kind = sources.kind(Arrays.binarySearch(hardLinks, node));
        yield kind == FileKinds.SYMLINK || kind == FileKinds.UNKNOWN;
      }
      case LayoutTree.DIRECTORY -> kinds[node] != FileKinds.DIRECTORY;
      default -> false;
    };
  }

  /** Those of a hard link's source, which are all 0 if it was not seen. Null before a survey. */
  Attributes sourceOf(int node) {
    return sources == null ? null : sources.get(Arrays.binarySearch(hardLinks, node));
  }

  /** For a node whose directory has been listed. It may be {@code UNKNOWN}, or {@link #ABSENT}. */
  int kind(int node) {
    return kinds[node];
  }

  boolean mayBeDirectory(int node) {
    return kinds[node] == FileKinds.DIRECTORY || kinds[node] == FileKinds.UNKNOWN;
  }

  /** Lists a directory unless that has been done, and returns the entries that the layout lacks. */
  List<SyncReport.Extra> extrasIn(int node, Directory directory) throws IOException {
    List<SyncReport.Extra> unwanted = extras.get(node);
    if (unwanted == null) {
      unwanted = new ArrayList<>();
      Directory.Listing entries = directory.list();
      forgetEntriesOf(node);
      for (int index = 0; index < entries.size(); index++) {
        String name = entries.name(index);
        int child = layout.find(node, name);
        if (child == 0) {
          unwanted.add(new SyncReport.Extra(node, name, entries.kind(index)));
        } else {
          kinds[child] = (byte) entries.kind(index);
        }
      }
      extras.put(node, unwanted);
    }
    return unwanted;
  }

  void forgetEntriesOf(int node) {
    for (int index = 0; index < children.count(node); index++) {
      kinds[children.get(node, index)] = ABSENT;
    }
  }

  private Directory openIfAllowed(Directory parent, String name) throws IOException {
    try {
      return parent.child(name, false);
    } catch (IOException failure) {
      if (edit.isNoDirectory(failure) || edit.is(failure, EACCES)) {
        return null;
      }
      throw failure;
    }
  }

  private final class Looking extends DirectoryTask {
    private final int directory;
    private final IntList visited = new IntList(0);

    Looking(DirectoryTask parent, String name, int directory) {
      super(parent, name);
      this.directory = directory;
    }

    @Override
    int begin(TreeRun.Cursor at) throws IOException {
      extrasIn(directory, at.target());
      for (int index = 0; index < children.count(directory); index++) {
        int node = children.get(directory, index);
        if (layout.kind(node) == LayoutTree.DIRECTORY
            ? mayBeDirectory(node)
            : layout.kind(node) == LayoutTree.SYMLINK && kinds[node] == FileKinds.UNKNOWN) {
          visited.add(node);
        }
      }
      return visited.size();
    }

    @Override
    String nameOf(int index) {
      return layout.name(visited.get(index));
    }

    @Override
    void visit(int index, TreeRun.Cursor at) throws IOException {
      int node = visited.get(index);
      String child = layout.name(node);
      if (kinds[node] == FileKinds.UNKNOWN) {
        edit.unlessRefused(
            () -> {
              Attributes found = at.target().stat(child);
              kinds[node] = (byte) (found == null ? ABSENT : found.kind());
            });
      }
      if (layout.kind(node) == LayoutTree.DIRECTORY && kinds[node] == FileKinds.DIRECTORY) {
        try (Directory below = openIfAllowed(at.target(), child)) {
          if (below != null) {
            at.enter(new Looking(this, child, node), below, null);
          }
        }
      }
    }
  }
}
