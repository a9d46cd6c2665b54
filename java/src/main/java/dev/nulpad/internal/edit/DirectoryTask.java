package dev.nulpad.internal.edit;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;

/** What a {@link TreeRun} does in one directory. Several threads may visit its entries at once. */
abstract class DirectoryTask {
  /** Null for the tree's root. */
  final DirectoryTask parent;

  final String name;

  /** How many threads have a share of its entries. The last to leave finishes it. */
  final AtomicInteger visitors = new AtomicInteger(1);

  DirectoryTask(DirectoryTask parent, String name) {
    this.parent = parent;
    this.name = name;
  }

  /** Called once, before any entry is visited. Returns how many there are. */
  abstract int begin(TreeRun.Cursor at) throws IOException;

  /** An entry's name, for a message. */
  abstract String nameOf(int index);

  /** Deals with an entry, and may enter it. */
  abstract void visit(int index, TreeRun.Cursor at) throws IOException;

  /** Whether a second thread here would help on a slow file system, which locks the directory. */
  boolean isWorthSharingIfSlow() {
    return true;
  }

  /** Called once, when no more entries will be visited, also if the run ended early. */
  void finish(TreeRun.Cursor at, boolean isWhole) throws IOException {}

  /** Called when the thread that entered the directory is back in its parent. */
  void left(TreeRun.Cursor at) throws IOException {}

  /** The path from the root to an entry, or for a negative index to this directory. */
  final String path(int index) {
    Deque<String> names = new ArrayDeque<>();
    if (index >= 0) {
      names.push(nameOf(index));
    }
    for (DirectoryTask task = this; task.parent != null; task = task.parent) {
      names.push(task.name);
    }
    return String.join("/", names);
  }
}
