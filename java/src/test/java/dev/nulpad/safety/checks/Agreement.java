package dev.nulpad.safety.checks;

import dev.nulpad.safety.scenario.Acl;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Permissions;
import dev.nulpad.safety.stage.Places;
import dev.nulpad.safety.stage.Snapshot;
import dev.nulpad.safety.stage.Snapshot.Node;
import dev.nulpad.safety.stage.Subject;
import dev.nulpad.safety.stage.Trial;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Checks that the two back ends agree, but for the differences in docs/installing.md. */
public final class Agreement {
  private Agreement() {}

  /** Null if they do. */
  public static Violation check(Trial onNative, Trial onNio) {
    if (onNative.outcome().equals(Subject.STOPPED) || onNio.outcome().equals(Subject.STOPPED)) {
      // When progress is reported depends on the clock.
      return null;
    }
    if (onNio.outcome().equals("EACCES") && copiesUnsearchableDirectory(onNio)) {
      return null;
    } else if (!onNative.outcome().equals(onNio.outcome())
        // "A call to which several errors apply may report another of them."
        && !Obstacles.of(onNative).containsAll(List.of(onNative.outcome(), onNio.outcome()))) {
      return new Violation(
          "gives " + onNative.outcome() + " on native, " + onNio.outcome() + " on nio",
          "these apply: " + Obstacles.of(onNative));
    }
    if (onNative.call().method() == Call.Method.COPY_TREE && Changes.mayFailPartWay(onNative)) {
      // "The copy stops at the first failure", and the order of its work is not fixed.
      return null;
    }
    Map<Object, String> nativeNames = new HashMap<>();
    Map<Object, String> nioNames = new HashMap<>();
    for (String path : onNative.after().pathsWith(onNio.after())) {
      Node one = onNative.after().get(path);
      Node other = onNio.after().get(path);
      String aspect = difference(one, other, hasInheritedAcl(onNio, path));
      if (("modes".equals(aspect) || "ACLs".equals(aspect))
          && mayDifferInAccess(onNio, path, one)) {
        aspect = null;
      }
      if (aspect == null
          && !nativeNames
              .computeIfAbsent(one.inode(), inode -> path)
              .equals(nioNames.computeIfAbsent(other.inode(), inode -> path))) {
        aspect = "hard links";
      }
      if (aspect != null) {
        return new Violation(
            "back ends differ in " + aspect + (onNative.succeeded() ? "" : " after a failure"),
            onNative.outcome() + "; " + path + " is " + one + " on native, " + other + " on nio");
      }
    }
    return null;
  }

  /** "An empty directory that may be listed but not searched cannot be copied", or merged onto. */
  private static boolean copiesUnsearchableDirectory(Trial trial) {
    String source = trial.places().source();
    return source != null
        && trial.before().nodes().entrySet().stream()
            .filter(
                entry ->
                    Places.isWithin(entry.getKey(), source)
                        || entry.getKey().equals(trial.places().target()))
            .map(Map.Entry::getValue)
            .filter(node -> node.type() == Snapshot.Type.DIRECTORY)
            .anyMatch(node -> (node.permissions().rights(trial.scenario().user()) & 5) == 4);
  }

  /**
   * The cases in which java.nio cannot see or set an ACL, and so gives other permissions than the
   * native back end. {@link Access} still checks that they are no wider than they may be.
   */
  private static boolean mayDifferInAccess(Trial onNio, String path, Node onNative) {
    Node old = onNio.before().get(path);
    Node now = onNio.after().get(path);
    boolean isWrite = onNio.call().method() == Call.Method.WRITE_ATOMICALLY;
    Places places = onNio.places();
    Node source = onNio.before().get(isWrite ? places.behindTarget() : places.counterpart(path));
    if (source == null || !isWrite && !onNio.call().keepsAttributes()) {
      return false;
    } else if (old != null && old.inode().equals(now.inode())) {
      // "A directory that is there keeps its ACLs, and only its owner gets more than before."
      return hasAcl(old) || hasAcl(source) || isNarrowerButForOwner(now, onNative);
    }
    // "A file that cannot keep its group keeps its ACL, as with cp -a."
    return source.permissions().gid() != now.permissions().gid() && hasAcl(source);
  }

  private static boolean hasAcl(Node node) {
    return !node.permissions().acl().isEmpty() || !node.permissions().defaultAcl().isEmpty();
  }

  private static boolean isNarrowerButForOwner(Node narrow, Node wide) {
    int narrowMode = narrow.permissions().mode();
    int wideMode = wide.permissions().mode();
    return narrowMode != wideMode && narrowMode == (wideMode & (~077 | narrowMode));
  }

  /**
   * Through java.nio, an ACL "that a new file inherits from its directory is neither seen nor
   * removed". That matters only to a call that passes on another file's ACL.
   */
  static boolean hasInheritedAcl(Trial trial, String path) {
    Node node = trial.after().get(path);
    Node old = trial.before().get(path);
    if (node == null
        || old != null && old.inode().equals(node.inode())
        || !trial.call().keepsAttributes()
            && trial.call().method() != Call.Method.WRITE_ATOMICALLY) {
      return false;
    }
    Permissions own = node.permissions();
    // A new tree's entries are staged in the nearest directory that was there.
    String above = Places.parent(path);
    while (!trial.before().has(above, Snapshot.Type.DIRECTORY) && above.length() > 1) {
      above = Places.parent(above);
    }
    return Stream.of(trial.before().get(above), trial.after().get(Places.parent(path)))
        .filter(Objects::nonNull)
        .map(parent -> parent.permissions().defaultAcl())
        .anyMatch(
            acl ->
                !acl.isEmpty()
                    && (acl.groupClass().equals(own.acl().groupClass())
                        || acl.equals(own.defaultAcl())));
  }

  private static String difference(Node one, Node other, boolean mayDifferInAcls) {
    if (one == null
        || other == null
        || one.type() != other.type()
        || !one.text().equals(other.text())) {
      return "entries";
    }
    Permissions first = one.permissions();
    Permissions second = other.permissions();
    if (first.uid() != second.uid() || first.gid() != second.gid()) {
      return "owners";
    } else if (first.mode() != second.mode()) {
      return "modes";
    } else if (!mayDifferInAcls && !effective(first).equals(effective(second))) {
      return "ACLs";
    } else if (one.hasXattr() != other.hasXattr()) {
      return "xattrs";
    }
    return one.isOld() != other.isOld() ? "times" : null;
  }

  /** Linux does not look at an ACL whose mask is empty. */
  private static Permissions effective(Permissions all) {
    return (all.mode() & 070) == 0 ? all.withAcls(Acl.NONE, all.defaultAcl()) : all;
  }
}
