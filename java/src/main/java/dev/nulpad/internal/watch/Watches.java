package dev.nulpad.internal.watch;

import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOSPC;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.spi.EventQueue.ATTRIB;
import static dev.nulpad.internal.spi.EventQueue.CLOSE_WRITE;
import static dev.nulpad.internal.spi.EventQueue.CREATE;
import static dev.nulpad.internal.spi.EventQueue.DELETE;
import static dev.nulpad.internal.spi.EventQueue.DELETE_SELF;
import static dev.nulpad.internal.spi.EventQueue.DONT_FOLLOW;
import static dev.nulpad.internal.spi.EventQueue.EXCLUDE_UNLINKED;
import static dev.nulpad.internal.spi.EventQueue.IGNORED;
import static dev.nulpad.internal.spi.EventQueue.MASK_ADD;
import static dev.nulpad.internal.spi.EventQueue.MODIFY;
import static dev.nulpad.internal.spi.EventQueue.MOVED_FROM;
import static dev.nulpad.internal.spi.EventQueue.MOVED_TO;
import static dev.nulpad.internal.spi.EventQueue.MOVE_SELF;
import static dev.nulpad.internal.spi.EventQueue.ONLY_DIRECTORY;

import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.spi.EventQueue;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The watches on one tree. Turns their events into hints. */
final class Watches {
  /** What {@link #add} returns for a path that is gone. */
  static final int GONE = -1;

  /** Closing is the only sign of a write through {@code mmap}. */
  static final int FILE_EVENTS = MODIFY | ATTRIB | CLOSE_WRITE | MOVE_SELF | DELETE_SELF;

  private static final int DIRECTORY_EVENTS =
      FILE_EVENTS | CREATE | DELETE | MOVED_FROM | MOVED_TO | ONLY_DIRECTORY | EXCLUDE_UNLINKED;

  private final TrackedTree tree;
  private final EventQueue queue;

  /** Every watch of the queue. It outlives this object, since a new scan reuses the watches. */
  private final Set<Integer> inQueue;

  private final Set<Integer> inUse = new HashSet<>();
  private final Map<Integer, WatchedDirectory> directories = new HashMap<>();

  /** The names in the tree of each file that has a watch of its own. */
  private final Map<Integer, Set<Place>> files = new HashMap<>();

  private int directoriesAdded;

  private record Place(WatchedDirectory directory, String name) {}

  Watches(TrackedTree tree, EventQueue queue, Set<Integer> inQueue) {
    this.tree = tree;
    this.queue = queue;
    this.inQueue = inQueue;
  }

  /** Adds to the events of a watch that the file has already. */
  int add(String path, int mask) throws IOException {
    try {
      int watch = queue.add(path, mask | MASK_ADD);
      inQueue.add(watch);
      inUse.add(watch);
      return watch;
    } catch (ClosedChannelException closed) {
      throw closed;
    } catch (IOException failure) {
      if (tree.failedWith(failure, ENOENT, ENOTDIR, ELOOP)) {
        return GONE;
      } else if (tree.failedWith(failure, ENOSPC)) {
        throw NeedsScan.always("the limit of fs.inotify.max_user_watches was reached");
      }
      throw failure;
    }
  }

  private int addInTree(String path, int mask) throws IOException {
    try {
      return add(path, mask);
    } catch (NeedsScan | ClosedChannelException explained) {
      throw explained;
    } catch (IOException failure) {
      throw NeedsScan.always("inotify refused a watch: " + failure);
    }
  }

  WatchedDirectory watchRoot() throws IOException {
    int watch = addInTree(tree.root(), DIRECTORY_EVENTS);
    if (watch == GONE) {
      throw NeedsScan.once("the root is gone");
    }
    directories.put(watch, new WatchedDirectory(null, "", tree.root(), watch));
    return directories.get(watch);
  }

  /**
   * Returns what was known of the directory if it is still the same one, and null if it is gone.
   */
  WatchedDirectory watchDirectory(WatchedDirectory parent, String name) throws IOException {
    String path = parent.pathOf(name, tree.codec());
    int watch = addInTree(path, DIRECTORY_EVENTS | DONT_FOLLOW);
    WatchedDirectory known = parent.children.get(name);
    if (known != null && known.watch == watch) {
      return known;
    }
    forget(parent, name);
    if (watch == GONE) {
      return null;
    } else if (directories.containsKey(watch)) {
      throw NeedsScan.once(path + " was also found under another name");
    }
    WatchedDirectory directory = new WatchedDirectory(parent, name, path, watch);
    directory.isUnlisted = true;
    directoriesAdded++;
    directories.put(watch, directory);
    parent.children.put(name, directory);
    return directory;
  }

  /**
   * Watches an entry itself, since its directory is told only of writes through that directory.
   * Returns whether the file had no such watch before, under any name.
   */
  boolean watchFile(WatchedDirectory directory, String name) throws IOException {
    int watch = addInTree(directory.pathOf(name, tree.codec()), FILE_EVENTS | DONT_FOLLOW);
    if (directory.watchedFiles.getOrDefault(name, GONE) == watch) {
      return false;
    }
    forget(directory, name);
    if (watch == GONE) {
      return false;
    }
    boolean isNew = !files.containsKey(watch);
    directory.watchedFiles.put(name, watch);
    files.computeIfAbsent(watch, key -> new HashSet<>()).add(new Place(directory, name));
    return isNew;
  }

  /** Ends the watches of an entry and of all below it. */
  void forget(WatchedDirectory parent, String name) throws IOException {
    forgetFile(parent, name);
    forgetDirectory(parent, name);
  }

  void forgetDirectory(WatchedDirectory parent, String name) throws IOException {
    WatchedDirectory top = parent.children.remove(name);
    if (top == null) {
      return;
    }
    parent.hintsBelow.remove(name);
    for (Deque<WatchedDirectory> rest = new ArrayDeque<>(List.of(top)); !rest.isEmpty(); ) {
      WatchedDirectory directory = rest.pop();
      rest.addAll(directory.children.values());
      for (String file : List.copyOf(directory.watchedFiles.keySet())) {
        forgetFile(directory, file);
      }
      directories.remove(directory.watch);
      remove(directory.watch);
    }
  }

  private void forgetFile(WatchedDirectory directory, String name) throws IOException {
    Integer watch = directory.watchedFiles.remove(name);
    if (watch != null) {
      files.get(watch).remove(new Place(directory, name));
      if (files.get(watch).isEmpty()) {
        files.remove(watch);
        remove(watch);
      }
    }
  }

  /** Ends the watches that only an earlier scan needed. */
  void removeUnused() throws IOException {
    for (int watch : List.copyOf(inQueue)) {
      if (!inUse.contains(watch)) {
        remove(watch);
      }
    }
  }

  private void remove(int watch) throws IOException {
    queue.remove(watch);
    inQueue.remove(watch);
    inUse.remove(watch);
  }

  int directoriesAdded() {
    return directoriesAdded;
  }

  boolean isDirectory(int watch) {
    return directories.containsKey(watch);
  }

  void hint(int watch, int mask, String name) throws IOException {
    for (Place place : files.getOrDefault(watch, Set.of())) {
      place.directory.hint(place.name);
    }
    WatchedDirectory directory = directories.get(watch);
    if (directory == null) {
      return;
    } else if (!name.isEmpty()) {
      // At once, or the directory could be met under its new name while it still has the old.
      if ((mask & MOVED_FROM) != 0) {
        forgetDirectory(directory, name);
      }
      directory.hint(name);
    } else if (directory.parent != null) {
      // The parent of a mount point gets no event of its own.
      directory.parent.hint(directory.name);
    } else if ((mask & (MOVE_SELF | DELETE_SELF | IGNORED)) != 0) {
      throw NeedsScan.once("the root was moved or removed");
    } else {
      throw NeedsScan.once("the root's own attributes changed");
    }
  }
}
