package dev.nulpad.safety;

import dev.nulpad.safety.Snapshot.Node;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Checks that the two back ends agree, but for the differences in docs/backends.md. */
final class Agreement {
  private Agreement() {}

  /** Null if they do. */
  static Violation check(Trial onNative, Trial onNio) {
    if (onNative.outcome().equals(Subject.STOPPED) || onNio.outcome().equals(Subject.STOPPED)) {
      // When progress is reported depends on the clock.
      return null;
    }
    if (!onNative.outcome().equals(onNio.outcome())
        // "A call to which several errors apply may report another of them."
        && !Obstacles.of(onNative).containsAll(List.of(onNative.outcome(), onNio.outcome()))) {
      return new Violation(
          "gives " + onNative.outcome() + " on native, " + onNio.outcome() + " on nio",
          "these apply: " + Obstacles.of(onNative));
    }
    Map<Object, String> nativeNames = new HashMap<>();
    Map<Object, String> nioNames = new HashMap<>();
    for (String path : onNative.after().pathsWith(onNio.after())) {
      Node one = onNative.after().get(path);
      Node other = onNio.after().get(path);
      String aspect = difference(one, other, hasInheritedAcl(onNio, path));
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
    return Stream.of(trial.before(), trial.after())
        .map(tree -> tree.get(Places.parent(path)))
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
