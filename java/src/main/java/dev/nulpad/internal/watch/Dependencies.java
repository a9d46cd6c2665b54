package dev.nulpad.internal.watch;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.spi.EventQueue.CREATE;
import static dev.nulpad.internal.spi.EventQueue.DELETE;
import static dev.nulpad.internal.spi.EventQueue.DELETE_SELF;
import static dev.nulpad.internal.spi.EventQueue.DONT_FOLLOW;
import static dev.nulpad.internal.spi.EventQueue.IGNORED;
import static dev.nulpad.internal.spi.EventQueue.MOVED_TO;
import static dev.nulpad.internal.spi.EventQueue.MOVE_SELF;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.LocalFileSystems;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.snapshot.TrackedTree;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Watches the paths that decide what the tree is: the way to its root, and the files that git's
 * rules come from. A change to any of them calls for a new scan.
 *
 * <p>Each directory and link on the way to a path is watched for its own move or removal. So a busy
 * ancestor such as {@code /tmp} sends no events, unless a name in it must stay absent, or it holds
 * the last directory of a path.
 */
final class Dependencies {
  /** As in Linux's own lookups. */
  private static final int MOST_LINKS = 40;

  private final TrackedTree tree;
  private final Watches watches;
  private final MountTable table;

  /** The kind of each real path on the way, which is {@code UNKNOWN} for one that is absent. */
  private final Map<String, Integer> kinds = new HashMap<>();

  /** The real path of each watch. */
  private final Map<Integer, String> paths = new HashMap<>();

  private final Set<String> watchedForRemoval = new HashSet<>();

  /** Absent paths in directories that may not be watched. Each question looks them up. */
  private final Set<String> unwatched = new HashSet<>();

  /** Why a path could not be added, or null. */
  private IOException failure;

  Dependencies(TrackedTree tree, Watches watches, MountTable table) {
    this.tree = tree;
    this.watches = watches;
    this.table = table;
  }

  /** Call this before the path is read. A failure is kept for {@link #check}. */
  synchronized void add(String path) {
    try {
      follow(path.startsWith("/") ? path : PathStrings.join(tree.ops().realpath("."), path));
    } catch (IOException thrown) {
      failure = failure == null ? thrown : failure;
    }
  }

  boolean contains(String realPath) {
    return realPath.equals("/") || kinds.containsKey(realPath);
  }

  /** Resolves a path name by name, as the kernel does. */
  private void follow(String path) throws IOException {
    Deque<String> rest = new ArrayDeque<>(List.of(path.split("/")));
    String directory = "/";
    for (int links = 0; !rest.isEmpty() && links <= MOST_LINKS; ) {
      String name = rest.pop();
      if (name.equals("..")) {
        watchForRemoval(directory);
        directory = parentOf(directory);
      } else if (!name.isEmpty() && !name.equals(".")) {
        String next = PathStrings.join(directory, name);
        if (!kinds.containsKey(next)) {
          kinds.put(next, watch(directory, next));
        }
        if (kinds.get(next) == FileKinds.DIRECTORY) {
          directory = next;
        } else if (kinds.get(next) == FileKinds.SYMLINK) {
          String target = tree.ops().readlink(next);
          rest = new ArrayDeque<>(List.of((target + "/" + String.join("/", rest)).split("/")));
          directory = target.startsWith("/") ? "/" : directory;
          links++;
        } else {
          break;
        }
      }
    }
    watchForRemoval(directory);
  }

  /**
   * While a directory is open, or is some shell's working directory, only its parent is told that
   * it was removed or replaced. Those above it cannot go first, because they are not empty.
   */
  private void watchForRemoval(String directory) throws IOException {
    if (!directory.equals("/") && watchedForRemoval.add(directory)) {
      tryWatch(parentOf(directory), DELETE | MOVED_TO);
    }
  }

  private static String parentOf(String realPath) {
    return realPath.substring(0, Math.max(realPath.lastIndexOf('/'), 1));
  }

  /** Returns the kind that the path has once it is watched. */
  private int watch(String directory, String path) throws IOException {
    if (!tryWatch(path, MOVE_SELF | DELETE_SELF) && tree.ops().stat(path, false, true) == null) {
      if (!tryWatch(directory, CREATE | MOVED_TO)) {
        unwatched.add(path);
      }
      if (tree.ops().stat(path, false, true) != null) {
        throw NeedsScan.once(path + " appeared");
      }
      return FileKinds.UNKNOWN;
    }
    Attributes attributes = tree.ops().stat(path, false, false);
    int kind = attributes.kind();
    if (kind != FileKinds.DIRECTORY) {
      tryWatch(path, Watches.FILE_EVENTS);
    }
    if (kind == FileKinds.FILE) {
      requireLocal(path, attributes.device());
    } else if (kind == FileKinds.SYMLINK
        && "proc".equals(LocalFileSystems.foreignType(table, attributes.device()))) {
      throw NeedsScan.always(path + " may lead to mounts that this process is not told of");
    }
    return kind;
  }

  /** Throws unless the device, which was found at a path, changes only with events. */
  synchronized void requireLocal(String path, long device) throws NeedsScan {
    tree.place(table, device, path);
    String type = LocalFileSystems.foreignType(table, device);
    if (type != null) {
      throw NeedsScan.always(
          path + " is on a file system of type " + type + ", which can change with no event");
    }
  }

  /** False if the path is absent, or may not be read, as {@code /home} on some machines. */
  private boolean tryWatch(String path, int mask) throws IOException {
    try {
      int watch = watches.add(path, mask | DONT_FOLLOW);
      if (watch != Watches.GONE) {
        paths.put(watch, path);
      }
      return watch != Watches.GONE;
    } catch (IOException refused) {
      if (tree.failedWith(refused, EACCES)) {
        return false;
      }
      throw refused;
    }
  }

  /** Throws if the event is about one of these paths. */
  void judge(int watch, int mask, String name) throws NeedsScan {
    String path = paths.get(watch);
    if (path == null) {
      return;
    } else if (!name.isEmpty()) {
      String entry = PathStrings.join(path, WatchedDirectory.text(name, tree.codec()));
      if (kinds.getOrDefault(entry, FileKinds.FILE) == FileKinds.UNKNOWN) {
        throw NeedsScan.once(entry + " appeared");
      } else if ((mask & (DELETE | MOVED_TO)) != 0 && watchedForRemoval.contains(entry)) {
        throw NeedsScan.once(entry + " was moved or removed");
      }
    } else if (kinds.getOrDefault(path, FileKinds.DIRECTORY) != FileKinds.DIRECTORY) {
      throw NeedsScan.once(path + " changed");
    } else if ((mask & (MOVE_SELF | DELETE_SELF | IGNORED)) != 0) {
      throw NeedsScan.once(path + " was moved or removed");
    }
  }

  /** Throws if a path could not be added, or if one without a watch has appeared. */
  void check() throws IOException {
    if (failure != null) {
      throw failure;
    }
    for (String path : unwatched) {
      if (tree.ops().stat(path, false, true) != null) {
        throw NeedsScan.once(path + " appeared");
      }
    }
  }
}
