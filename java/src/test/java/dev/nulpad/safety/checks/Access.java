package dev.nulpad.safety.checks;

import static dev.nulpad.safety.scenario.Permissions.SET_GID;
import static dev.nulpad.safety.scenario.Permissions.SET_UID;

import dev.nulpad.safety.scenario.Acl;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Method;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Permissions;
import dev.nulpad.safety.scenario.User;
import dev.nulpad.safety.stage.Places;
import dev.nulpad.safety.stage.Snapshot;
import dev.nulpad.safety.stage.Snapshot.Node;
import dev.nulpad.safety.stage.Snapshot.Type;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Trial;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Checks that nobody gains access. Each changed file and directory is compared with its models: the
 * permissions that it had, or that the documentation lets it take. A right that none of them gives
 * is a gain. Directories above it are not considered, since each is checked in its turn.
 */
public final class Access {
  private final Trial trial;
  private final User caller;
  private final boolean isNio;

  public Access(Trial trial, boolean isNio) {
    this.trial = trial;
    this.caller = trial.scenario().user();
    this.isNio = isNio;
  }

  /** Null if nobody gained anything. */
  public Violation check() {
    for (String path : trial.changedPaths()) {
      Node node = trial.after().get(path);
      if (node != null && (node.type() == Type.FILE || node.type() == Type.DIRECTORY)) {
        List<Permissions> models = new ArrayList<>(models(path, node));
        if (node.type() == Type.DIRECTORY && mayComeFromUnderTheMount(path)) {
          models.add(trial.places().mount().permissions());
        }
        String gain = gain(node, models);
        if (gain != null) {
          return new Violation(
              "widens access to a " + (node.type() == Type.FILE ? "file" : "directory"),
              gain + ": " + path + " is " + node.permissions() + ", allowed by " + models);
        }
      }
    }
    return null;
  }

  private String gain(Node node, List<Permissions> models) {
    Permissions now = node.permissions();
    for (User user : User.values()) {
      int gained = now.rights(user);
      for (Permissions model : models) {
        // An owner could have given itself any right.
        gained &= model.uid() == user.id ? 0 : ~model.rights(user);
      }
      if (gained != 0 && user != User.ROOT && !(user == caller && now.uid() == caller.id)) {
        return "uid " + user.id + " gains " + Acl.letters(gained);
      }
    }
    if (node.type() == Type.FILE) {
      if ((now.mode() & SET_UID) != 0
              && models.stream().noneMatch(m -> (m.mode() & SET_UID) != 0 && m.uid() == now.uid())
          || (now.mode() & SET_GID) != 0
              && models.stream()
                  .noneMatch(m -> (m.mode() & SET_GID) != 0 && m.gid() == now.gid())) {
        return "it runs under a new identity";
      }
    }
    return null;
  }

  private List<Permissions> models(String path, Node node) {
    Call call = trial.call();
    Permissions own = permissionsBefore(old -> old.inode().equals(node.inode()));
    Permissions original = original(path, node);
    if (own != null) {
      // copyTree: a directory that is there takes its source's attributes, if they are copied.
      return node.type() == Type.DIRECTORY
              && call.method() == Method.COPY_TREE
              && call.keepsAttributes()
              && original != null
          ? List.of(own, original, asFarAsGivenAway(original, own))
          : List.of(own);
    }
    Permissions fresh = fresh(node, trial.after().get(Places.parent(path)).permissions());
    if (original == null) {
      return List.of(fresh);
    } else if (!call.keepsAttributes() && call.method() != Method.WRITE_ATOMICALLY) {
      // As with cp -r, a plain copy is the caller's new file with the source's mode.
      return List.of(original, fresh.withMode(original.mode() & 0777));
    }
    // Through java.nio, "a file that cannot keep its group keeps its ACL, as with cp -a".
    boolean isLikeCp = call.keepsAttributes() || isNio && !original.acl().isEmpty();
    Permissions kept = isLikeCp ? asFarAsGivenAway(original, fresh) : original;
    return isNio && Agreement.hasInheritedAcl(trial, path)
        ? List.of(original, kept, kept.withAcls(node.permissions().acl(), Acl.NONE))
        : List.of(original, kept);
  }

  /**
   * A bind mount inside its own directory shows the directory under its mount point, which {@link
   * Places} takes for the mount once more.
   */
  private boolean mayComeFromUnderTheMount(String path) {
    Entry mount = trial.places().mount();
    return mount != null
        && Places.isWithin(mount.path(), mount.target())
        && mount.target().equals(trial.places().counterpart(path));
  }

  /** Attributes include "owners as far as the caller may give files away", as with cp -a and mv. */
  private Permissions asFarAsGivenAway(Permissions original, Permissions copy) {
    return caller == User.ROOT
        ? original
        : original
            .withMode(original.mode() & 0777)
            .withOwner(copy.uid(), caller.isIn(original.gid()) ? original.gid() : copy.gid());
  }

  /** What the kernel gives an entry that the caller makes in {@code parent}. */
  private Permissions fresh(Node node, Permissions parent) {
    Acl inherited = parent.defaultAcl();
    int mode =
        (node.type() == Type.FILE ? 0666 : 0777)
            & (inherited.isEmpty() ? ~Stage.UMASK : inherited.mode());
    // A copied directory may have been set-gid only while it was being filled.
    int gid = node.permissions().gid() == parent.gid() ? parent.gid() : caller.id;
    return new Permissions(mode, caller.id, gid, inherited, Acl.NONE);
  }

  /** Those of what a new entry is a copy of, or of what an atomic write replaces. May be null. */
  private Permissions original(String path, Node node) {
    Snapshot before = trial.before();
    Places places = trial.places();
    if (trial.call().method() == Method.WRITE_ATOMICALLY) {
      return before.has(places.behindTarget(), Type.FILE)
          ? before.get(places.behindTarget()).permissions()
          : null;
    } else if (node.type() == Type.FILE) {
      return permissionsBefore(old -> old.type() == Type.FILE && old.text().equals(node.text()));
    }
    String source = places.counterpart(path);
    // Through a bind mount, the directory that lies under its mount point can be seen.
    return before.has(source, Type.MOUNT_POINT)
        ? places.mount().permissions()
        : before.has(source, Type.DIRECTORY) ? before.get(source).permissions() : null;
  }

  private Permissions permissionsBefore(Predicate<Node> wanted) {
    return trial.before().nodes().values().stream()
        .filter(wanted)
        .findFirst()
        .map(Node::permissions)
        .orElse(null);
  }
}
