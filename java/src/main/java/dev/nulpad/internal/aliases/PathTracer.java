package dev.nulpad.internal.aliases;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.text.Names;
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

  private final Lookups lookups;
  private final Map<String, Node> starts = new HashMap<>();

  PathTracer(Lookups lookups) {
    this.lookups = lookups;
  }

  /** One name in one directory. */
  public final class Node {
    /** Null if it was not reached by a name, as the working directory is not. */
    public final String name;

    /** A path to it that has no link on the way. */
    public final String path;

    /** Null if the name is missing, or may not be looked at. */
    public final Attributes status;

    private final boolean isMissing;
    private Node parent;
    private Map<String, Node> children;
    private String target;

    private Node(Node parent, String name, String path) throws IOException {
      this.parent = parent;
      this.name = name;
      this.path = path;
      boolean isBelowNothing = parent != null && (parent.isMissing || !parent.mayBeDirectory());
      this.status = isBelowNothing ? null : lookups.stat(path, name == null);
      this.isMissing = isBelowNothing || status == null && lookups.isMissing(path);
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
        child =
            new Node(this, childName, path.equals(".") ? childName : Names.join(path, childName));
        children.put(childName, child);
      }
      return child;
    }

    /** Null at the top, and where the way up may not be searched. */
    public Node parent() throws IOException {
      if (parent == null && status != null && !PathText.IS_WINDOWS && !isTop()) {
        parent = new Node(null, null, Names.join(path, ".."));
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
    Deque<String> names = new ArrayDeque<>();
    Node here = begin(directory, path, names);
    route.visit(here);
    for (int links = 0; !names.isEmpty(); ) {
      String name = names.pop();
      if (name.isEmpty() || name.equals(".")) {
        continue;
      }
      Node next = name.equals("..") ? here.parent() : here.child(name);
      here = next == null ? here : next;
      route.visit(here);
      if (here.isSymlink() && (follow || !names.isEmpty())) {
        if (++links > MOST_LINKS || targetOf(here) == null) {
          break;
        }
        here = isOpaque(here) ? start(here.path) : begin(here.parent, here.target, names);
        route.visit(here);
      }
    }
    return here;
  }

  /** A link in /proc can lead where its text does not, as into another process's mounts. */
  private boolean isOpaque(Node link) throws IOException {
    Attributes end = link.path.startsWith("/proc/") ? lookups.stat(link.path, true) : null;
    if (end == null) {
      return false;
    }
    boolean isAbsolute = link.target.startsWith("/");
    Attributes named =
        lookups.stat(isAbsolute ? link.target : Names.join(link.parent.path, link.target), true);
    return named == null || !named.hasInodeOf(end);
  }

  /** Null if the link cannot be read. */
  public String targetOf(Node link) throws IOException {
    if (link.target == null) {
      link.target = lookups.readlink(link.path);
    }
    return link.target;
  }

  /** Puts the names of {@code path} first in {@code names}, and returns where they start. */
  private Node begin(Node directory, String path, Deque<String> names) throws IOException {
    String root = path.startsWith("/") ? "/" : null;
    String rest = path;
    if (PathText.IS_WINDOWS) {
      try {
        // Windows drops ".." by spelling, before it looks at any name.
        Path whole = Path.of(directory == null ? "" : directory.path).resolve(path);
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
    return root != null ? start(root) : directory != null ? directory : start(".");
  }

  private Node start(String path) throws IOException {
    Node node = starts.get(path);
    if (node == null) {
      node = new Node(null, null, path);
      starts.put(path, node);
    }
    return node;
  }
}
