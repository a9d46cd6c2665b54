package dev.nulpad.internal.aliases;

import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.LocalFileSystems;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Decides whether two paths lead to the same thing, whatever their spellings. */
public final class Aliases {
  /** How often to compare two directories, since a busy one can change between two stat calls. */
  private static final int COMPARISONS = 3;

  public final PathTracer tracer;
  final Lookups lookups;
  private final NameCodec codec;
  private MountTable mounts;

  public Aliases(Lookups lookups, NameCodec codec) {
    this.codec = codec;
    this.lookups = lookups;
    this.tracer = new PathTracer(lookups);
  }

  public MountTable mounts() throws IOException {
    if (mounts == null) {
      byte[] text = PathSplitter.IS_WINDOWS ? null : lookups.read(MountTable.FILE);
      mounts = new MountTable(text == null ? "" : codec.decode(text));
    }
    return mounts;
  }

  /** Whether they are one file, also by two hard links. Two missing names can be one, too. */
  public boolean isSameFile(Node first, Node second) throws IOException {
    Node one = first;
    Node other = second;
    for (; one != other; one = one.parent(), other = other.parent()) {
      boolean bothExist = one.status != null && other.status != null;
      if (bothExist
          && one.status.hasInodeOf(other.status)
          && (!hasParentsInode(one) || !hasParentsInode(other))) {
        return agreeNow(one, other);
      }
      // Without a meaningful inode number, only the name and its directory can tell.
      if (one.name == null
          || other.name == null
          || !(bothExist ? haveOneName(one, other) : one.name.equals(other.name))) {
        return false;
      }
    }
    return true;
  }

  /** A quick test that spares {@link #isSameFile} most of its lookups. */
  public static boolean mayBeSameFile(Attributes one, Attributes other) {
    return one.hasInodeOf(other) || one.device() == other.device() && one.hasVersionOf(other);
  }

  /**
   * Whether two entries would be one if they were in one directory. Through FUSE, a file system
   * that ignores case gives {@code out} and {@code OUT} an inode number each, and new ones later.
   */
  private boolean haveOneName(Node one, Node other) throws IOException {
    if (one.status.device() != other.status.device()
        || one.status.kind() != other.status.kind()
        || !PathSplitter.folded(one.name).equals(PathSplitter.folded(other.name))
        || !one.status.hasInodeOf(other.status)
            && LocalFileSystems.foreignType(mounts(), one.status.device()) == null) {
      return false;
    } else if (one.name.equals(other.name)) {
      return true;
    }
    // Two spellings are two entries only if both are listed.
    List<String> listed = lookups.names(one.parent().path());
    return listed == null
        ? one.status.hasVersionOf(other.status)
        : !listed.contains(one.name) || !listed.contains(other.name);
  }

  /** Some FUSE servers give every file the same number. */
  static boolean hasParentsInode(Node node) throws IOException {
    Attributes parent = node.name == null ? null : node.parent().status;
    return parent != null
        && parent.device() == node.status.device()
        && parent.inode() == node.status.inode();
  }

  /**
   * Inode numbers can repeat, as between the subvolumes of an NFS export, so the other attributes
   * must agree too. A file that is being written never agrees with itself, and counts as the same.
   */
  private boolean agreeNow(Node one, Node other) throws IOException {
    if (one.status.isUnchangedIn(other.status)) {
      return true;
    }
    for (int comparison = 0; comparison < COMPARISONS; comparison++) {
      Attributes before = lookups.stat(one.path(), one.name == null);
      Attributes between = lookups.stat(other.path(), other.name == null);
      Attributes after = lookups.stat(one.path(), one.name == null);
      if (before == null
          || between == null
          || after == null
          || before.isUnchangedIn(between)
          || !before.isUnchangedIn(after)) {
        return true;
      }
    }
    return false;
  }

  /** Whether replacing the one name replaces the other. Two hard links are two entries. */
  public boolean isSameEntry(Node one, Node other) throws IOException {
    if (!isSameFile(one, other)) {
      return false;
    }
    return one.mayBeDirectory()
        || one.status.linkCount() <= 1
        || one.name == null
        || other.name != null
            && PathSplitter.folded(one.name).equals(PathSplitter.folded(other.name))
            && isSameFile(one.parent(), other.parent());
  }

  /**
   * Whether resolving {@code link} passes or ends at {@code victim}. Put in the victim's place,
   * such a link would lead to itself, and the victim would be gone.
   */
  public boolean leadsTo(Node link, Node victim) throws IOException {
    List<Node> route = routeOf(link);
    // A copy or a move replaces only an empty directory, which matters only at a link's end.
    boolean isDirectory = victim.status != null && victim.status.isDirectory();
    return isAmong(
        victim, isDirectory && !route.isEmpty() ? List.of(route.get(route.size() - 1)) : route);
  }

  /** All that resolving a link passes, with its end last. Empty for what is not a link. */
  public List<Node> routeOf(Node link) throws IOException {
    List<Node> route = new ArrayList<>();
    String target = tracer.targetOf(link);
    if (target != null) {
      tracer.locate(link.parent(), target, true, route::add);
    }
    return route;
  }

  public boolean isAmong(Node entry, List<Node> others) throws IOException {
    for (Node other : others) {
      if (isSameEntry(other, entry)) {
        return true;
      }
    }
    return false;
  }
}
