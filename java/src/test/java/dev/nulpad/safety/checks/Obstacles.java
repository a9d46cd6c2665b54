package dev.nulpad.safety.checks;

import static dev.nulpad.safety.stage.Places.isWithin;

import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.scenario.Call.Method;
import dev.nulpad.safety.scenario.Call.Option;
import dev.nulpad.safety.scenario.User;
import dev.nulpad.safety.stage.Places;
import dev.nulpad.safety.stage.Snapshot;
import dev.nulpad.safety.stage.Snapshot.Type;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Trial;
import java.util.HashSet;
import java.util.Set;

/** Works out from the tree which errors apply to a call, for when the back ends name two. */
final class Obstacles {
  private Obstacles() {}

  static Set<String> of(Trial trial) {
    Call call = trial.call();
    Places places = trial.places();
    Snapshot tree = trial.before();
    Set<String> errors = new HashSet<>();
    addForPath(errors, trial, call.to(), places.target());
    if (call.from() != null) {
      addForPath(errors, trial, call.from(), places.source());
      boolean replaces =
          call.has(Option.REPLACE_EXISTING)
              || call.method() == Method.COPY
              || call.isRename() && call.method() != Method.RENAME_NO_REPLACE;
      boolean isTree = tree.has(places.source(), Type.DIRECTORY);
      addIf(errors, "ENOENT", tree.get(places.source()) == null);
      addIf(
          errors, "ELOOP", call.method() == Method.COPY && tree.has(places.source(), Type.SYMLINK));
      // A top's successor would be staged in the jail's read-only root.
      addIf(errors, "EROFS", replaces && Stage.TOPS.contains(places.target()));
      addIf(errors, "EEXIST", !replaces && tree.get(places.target()) != null);
      addIf(errors, "EINVAL", isWithin(places.target(), places.source()));
      addIf(errors, "EXDEV", call.isRename() && crossesMounts(trial, places.source()));
      addIf(errors, "ENOTDIR", !isTree && call.to().endsWith("/"));
      addIf(
          errors,
          "ENOTEMPTY",
          replaces
              && tree.nodes().keySet().stream()
                  .anyMatch(path -> Places.parent(path).equals(places.target())));
      addIf(
          errors,
          "EISDIR",
          call.method() == Method.COPY
              && (isTree || call.to().endsWith("/") || tree.has(places.target(), Type.DIRECTORY)));
    }
    for (Item item : call.layout()) {
      if (item.hasSource()) {
        String source = places.layoutSources().get(item);
        addForPath(errors, trial, item.argument(), source);
        boolean isLink = item.kind() == Call.ItemKind.hardLink;
        addIf(errors, "ENOENT", tree.get(source) == null);
        // A source that is followed and is still a link has led round in a circle.
        addIf(errors, "ELOOP", !isLink && tree.has(source, Type.SYMLINK));
        addIf(errors, "EISDIR", !isLink && places.target().equals(source));
        addIf(errors, "EXDEV", isLink && crossesMounts(trial, source));
        addIf(errors, isLink ? "EPERM" : "EISDIR", tree.has(source, Type.DIRECTORY));
      }
    }
    return errors;
  }

  /** Adds the errors on the way to {@code place}, and of the entries in it. */
  private static void addForPath(Set<String> errors, Trial trial, String spelling, String place) {
    Snapshot tree = trial.before();
    User user = trial.scenario().user();
    addIf(errors, "EBUSY", spelling.matches("(.*/)?\\.\\.?/*") || Stage.TOPS.contains(place));
    addIf(
        errors,
        "ENOTDIR",
        spelling.endsWith("/") && tree.get(place) != null && !tree.has(place, Type.DIRECTORY));
    addIf(errors, "ENOENT", tree.get(Places.parent(place)) == null);
    tree.nodes()
        .forEach(
            (path, node) -> {
              boolean isAbove = isWithin(Places.parent(place), path);
              addIf(errors, "ENOTDIR", isAbove && node.type() == Type.FILE);
              addIf(errors, "ELOOP", isAbove && node.type() == Type.SYMLINK);
              addIf(errors, "EBUSY", isWithin(path, place) && node.type() == Type.MOUNT_POINT);
              if (user != User.ROOT
                  && (isAbove || isWithin(path, place))
                  && node.type() != Type.MOUNT_POINT) {
                int needed = node.type() == Type.DIRECTORY ? 7 : 4;
                addIf(errors, "EACCES", (node.permissions().rights(user) & needed) != needed);
                addIf(errors, "EPERM", node.permissions().uid() != user.id);
              }
            });
  }

  private static boolean crossesMounts(Trial trial, String source) {
    return isWithin(source, Stage.NEAR) != isWithin(trial.places().target(), Stage.NEAR)
        || Stage.TOPS.contains(source)
        || Stage.TOPS.contains(trial.places().target())
        || trial.places().mount() != null;
  }

  private static void addIf(Set<String> errors, String errno, boolean applies) {
    if (applies) {
      errors.add(errno);
    }
  }
}
