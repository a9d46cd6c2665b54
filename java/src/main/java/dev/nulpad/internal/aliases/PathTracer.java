package dev.nulpad.internal.aliases;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Directory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Resolves paths name by name, as the kernel does, so that a job sees every directory and link on
 * the way and not only the end. Each name is looked up once and then remembered, so a tracer is a
 * picture of one moment, for one thread.
 */
public final class PathTracer {
  /** Linux's limit on the links in one lookup. */
  private static final int MOST_LINKS = 40;

  /** Ends a climb through {@code ..} on a file system that gives every directory one inode. */
  private static final int LONGEST_CLIMB = 3 * 4096;

  /** Up to this many names, the system's walk along a whole path is cheap enough. */
  static final int SHALLOW = 64;

  private final Lookups lookups;
  private final Map<String, Node> starts = new HashMap<>();

  /** Null unless {@link #holdOpen} is in force. */
  private DeepLookups deep;

  private Node workingDirectory;

  PathTracer(Lookups lookups) {
    this.lookups = lookups;
  }

  /**
   * Lets the tracer keep one directory open until the result is closed. A lookup beside the last
   * one then costs the same at any depth.
   */
  public Closeable holdOpen(BulkOps bulk) {
    DeepLookups held = new DeepLookups(bulk);
    deep = held;
    return () -> {
      deep = null;
      held.close();
    };
  }

  /** One name in one directory. */
  public final class Node {
    /** Null if it was not reached by a name, as the working directory is not. */
    public final String name;

    /** Null if the name is missing, or may not be looked at. */
    public final Attributes status;

    /** How many names lead to it. */
    final int depth;

    /** The same for all spellings of its path that a file system may take for one. */
    final int pathHash;

    private final boolean isMissing;
    private final boolean isInProc;

    /** Null if it is deep, since the paths of a deep tree would take memory by the square. */
    private final String path;

    private Node parent;
    private Map<String, Node> children;
    private String target;

    private Node(String path) throws IOException {
      this.path = path;
      name = null;
      depth = 0;
      pathHash = path.hashCode();
      isInProc = path.startsWith("/proc/");
      status = lookups.stat(path, true);
      isMissing = status == null && lookups.isMissing(path);
    }

    private Node(Node parent, String name) throws IOException {
      this.parent = parent;
      this.name = name;
      depth = parent.depth + 1;
      pathHash = 31 * parent.pathHash + PathSplitter.folded(name).hashCode();
      path =
          depth > SHALLOW
              ? null
              : parent.path.equals(".") ? name : PathStrings.join(parent.path, name);
      isInProc = parent.isInProc || "/proc".equals(path);
      boolean isBelowNothing = parent.isMissing || !parent.mayBeDirectory();
      Directory open = isBelowNothing ? null : openParent();
      status =
          isBelowNothing
              ? null
              : open == null ? lookups.stat(path(), false) : lookups.orNull(() -> open.stat(name));
      isMissing = isBelowNothing || status == null && (open != null || lookups.isMissing(path()));
    }

    /** Null if the whole path is to be used. */
    private Directory openParent() throws IOException {
      return deep == null || path != null ? null : lookups.orNull(() -> deep.open(parent));
    }

    /** A path to it that has no link on the way. */
    public String path() {
      Deque<String> names = new ArrayDeque<>();
      Node known = this;
      for (; known.path == null; known = known.parent) {
        names.push(known.name);
      }
      return PathStrings.join(known.path, String.join("/", names));
    }

    /** Whether there is surely no such name, and it is not just hidden. */
    public boolean isMissing() {
      return isMissing;
    }

    public boolean isSymlink() {
      return status != null && status.isSymlink();
    }

    /** Also true for a name that cannot be seen, since it may be one. */
    public boolean mayBeDirectory() {
      return status == null || status.isDirectory();
    }

    public Node child(String childName) throws IOException {
      children = children == null ? new HashMap<>() : children;
      Node child = children.get(childName);
      if (child == null) {
        child = new Node(this, childName);
        children.put(childName, child);
      }
      return child;
    }

    /** Null at the top, and where the way up may not be searched. */
    public Node parent() throws IOException {
      if (name == null
          && parent == null
          && status != null
          && !PathSplitter.IS_WINDOWS
          && !isTop()) {
        parent = new Node(PathStrings.join(path, ".."));
      }
      return parent;
    }

    private boolean isTop() throws IOException {
      Attributes root = start("/").status;
      return path.equals("/")
          || path.length() > LONGEST_CLIMB
          || root != null && root.hasInodeOf(status) && root.isUnchangedIn(status);
    }
  }

  /** Receives each directory and link that a lookup passes. */
  public interface RouteVisitor {
    void visit(Node node) throws IOException;
  }

  /** Says which entries are links, now or after a change that is planned. */
  public interface Links {
    /** Null for an entry that is not a link, or cannot be read. */
    String targetOf(Node node) throws IOException;
  }

  /** What {@code path} names. {@code follow} concerns a link in its last name. */
  public Node locate(String path, boolean follow) throws IOException {
    return locate(path, follow, node -> {});
  }

  public Node locate(String path, boolean follow, RouteVisitor route) throws IOException {
    return locate(null, path, follow, route);
  }

  /** The same from {@code directory}, or if that is null from the working directory. */
  public Node locate(Node directory, String path, boolean follow, RouteVisitor route)
      throws IOException {
    return locate(directory, path, follow, route, this::targetOf);
  }

  public Node locate(Node directory, String path, boolean follow, RouteVisitor route, Links links)
      throws IOException {
    Deque<String> names = new ArrayDeque<>();
    Node here = begin(directory, path, names);
    route.visit(here);
    for (int followed = 0; !names.isEmpty(); ) {
      String name = names.pop();
      if (name.isEmpty() || name.equals(".")) {
        continue;
      }
      Node next = name.equals("..") ? here.parent() : here.child(name);
      here = next == null ? here : next;
      route.visit(here);
      String target = follow || !names.isEmpty() ? links.targetOf(here) : null;
      if (target != null) {
        if (++followed > MOST_LINKS) {
          break;
        }
        here = isOpaque(here) ? start(here.path()) : begin(here.parent, target, names);
        route.visit(here);
      }
    }
    return here;
  }

  /** A link in /proc can lead where its text does not, as into another process's mounts. */
  private boolean isOpaque(Node link) throws IOException {
    Attributes end = link.isInProc && link.target != null ? lookups.stat(link.path(), true) : null;
    if (end == null) {
      return false;
    }
    boolean isAbsolute = link.target.startsWith("/");
    Attributes named =
        lookups.stat(
            isAbsolute ? link.target : PathStrings.join(link.parent.path(), link.target), true);
    return named == null || !named.hasInodeOf(end);
  }

  /** Null if it is not a link, or cannot be read. */
  public String targetOf(Node link) throws IOException {
    if (link.target == null && link.isSymlink()) {
      Directory open = link.openParent();
      link.target =
          open == null
              ? lookups.readlink(link.path())
              : lookups.orNull(() -> open.readlink(link.name));
    }
    return link.target;
  }

  /** Puts the names of {@code path} first in {@code names}, and returns where they start. */
  private Node begin(Node directory, String path, Deque<String> names) throws IOException {
    String root = path.startsWith("/") ? "/" : null;
    String rest = path;
    if (PathSplitter.IS_WINDOWS) {
      try {
        // Windows drops ".." by spelling, before it looks at any name.
        Path whole = Path.of(directory == null ? "" : directory.path()).resolve(path);
        whole = whole.toAbsolutePath().normalize();
        root = whole.getRoot().toString().replace('\\', '/');
        rest = whole.toString().replace('\\', '/').substring(root.length());
      } catch (InvalidPathException unusable) {
        return start(".");
      }
    }
    List<String> parts = List.of(rest.split("/", -1));
    for (int index = parts.size() - 1; index >= 0; index--) {
      names.push(parts.get(index));
    }
    return root != null ? start(root) : directory != null ? directory : workingDirectory();
  }

  /** By its names if it can be, since they tell what inode numbers may not. */
  private Node workingDirectory() throws IOException {
    if (workingDirectory == null) {
      Node dot = start(".");
      String real = dot.status == null ? null : lookups.realpath(".");
      Node named = real == null || !real.startsWith("/") ? dot : locate(real, false);
      workingDirectory = named.status != null && named.status.hasInodeOf(dot.status) ? named : dot;
    }
    return workingDirectory;
  }

  private Node start(String path) throws IOException {
    Node node = starts.get(path);
    if (node == null) {
      node = new Node(path);
      starts.put(path, node);
    }
    return node;
  }
}
