package dev.nulpad.safety.checks;

import static dev.nulpad.safety.stage.Places.isWithin;

import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Method;
import dev.nulpad.safety.scenario.Call.Option;
import dev.nulpad.safety.stage.Places;
import dev.nulpad.safety.stage.Snapshot.Node;
import dev.nulpad.safety.stage.Snapshot.Type;
import dev.nulpad.safety.stage.Trial;

/** Checks that a call changes only what it was asked to. Each check gives null if it holds. */
public final class Changes {
  private Changes() {}

  public static Violation outsideTheArguments(Trial trial) {
    for (String path : trial.changedPaths()) {
      if (!isConcerned(trial, path)) {
        return new Violation("changes what it was not given", trial.describeChange(path));
      }
    }
    return null;
  }

  private static boolean isConcerned(Trial trial, String path) {
    Places places = trial.places();
    Node old = trial.before().get(path);
    if (isWithin(path, places.target())) {
      return true;
    }
    return switch (trial.call().method()) {
      case MOVE, RENAME, RENAME_NO_REPLACE -> isWithin(path, places.source());
      // copy: "overwritten in place", which shows under each of the file's names.
      case COPY -> old != null && old.equals(trial.before().get(places.target()));
      // syncTree: "makes it and its parents if they are missing".
      case SYNC_TREE -> old == null && isWithin(places.target(), path);
      default -> false;
    };
  }

  public static Violation afterRefusal(Trial trial) {
    if (trial.succeeded() || mayFailPartWay(trial) || trial.changedPaths().isEmpty()) {
      return null;
    }
    return new Violation(
        "refuses with " + trial.outcome() + " after a change",
        trial.describeChange(trial.changedPaths().get(0)));
  }

  /** Whether the documentation lets this failure leave part of the work done. */
  static boolean mayFailPartWay(Trial trial) {
    Call call = trial.call();
    if (trial.succeeded() || trial.outcome().equals("EINVAL") || call.isRename()) {
      return false;
    }
    Places places = trial.places();
    return switch (call.method()) {
      // "After a failure the rest is still deleted", or "still done".
      case DELETE_TREE, DELETE_TREES_BELOW, SYNC_TREE -> true;
      // "The copy stops at the first failure, and what was made stays."
      case COPY_TREE ->
          trial.before().has(places.source(), Type.DIRECTORY) && !trial.outcome().equals("EEXIST");
      // "Only then is the source removed", which can fail once the target has the whole.
      case MOVE -> hasArrived(trial);
      default -> false;
    };
  }

  private static boolean hasArrived(Trial trial) {
    Places places = trial.places();
    return trial.before().nodes().entrySet().stream()
        .filter(entry -> isWithin(entry.getKey(), places.source()))
        .allMatch(
            entry -> {
              Node copy =
                  trial
                      .after()
                      .get(places.target() + entry.getKey().substring(places.source().length()));
              return copy != null && copy.text().equals(entry.getValue().text());
            });
  }

  /** copyTree: "A directory that is there keeps its mode, unless attributes are copied." */
  public static Violation ofMergedModes(Trial trial) {
    if (trial.call().method() != Method.COPY_TREE) {
      return null;
    }
    for (String path : trial.changedPaths()) {
      Node old = trial.before().get(path);
      Node now = trial.after().get(path);
      if (old != null
          && now != null
          && old.inode().equals(now.inode())
          && old.permissions().mode() != now.permissions().mode()
          && !(trial.call().has(Option.COPY_ATTRIBUTES)
              && trial.before().has(trial.places().counterpart(path), Type.DIRECTORY))) {
        return new Violation("changes a mode", trial.describeChange(path));
      }
    }
    return null;
  }

  /** What a successful delete or move was to remove must be gone. */
  public static Violation undone(Trial trial) {
    Call call = trial.call();
    Places places = trial.places();
    if (!trial.succeeded() || !call.isDelete() && !call.removesSource()) {
      return null;
    }
    for (String path : trial.after().nodes().keySet()) {
      Node old = trial.before().get(path);
      boolean wasToGo =
          switch (call.method()) {
            case DELETE_TREE -> path.equals(places.target());
            case DELETE_TREES_BELOW -> Places.parent(path).equals(places.target());
            // Files.move and rename(2) do nothing if both names are of one file.
            default ->
                path.equals(places.source())
                    && old != null
                    && !old.equals(trial.before().get(places.target()));
          };
      // A path such as "missing/../a" leads nowhere, and "what is already gone counts as deleted".
      if (wasToGo
          && (places.isTargetReachable() || !call.isDelete())
          && trial.after().get(path).equals(old)) {
        return new Violation("succeeds without doing it", path + " is still there");
      }
    }
    return null;
  }

  public static Violation ofSyncSources(Trial trial) {
    return trial.spoiledSources().isEmpty()
        ? null
        : new Violation(
            "spoils a source", trial.spoiledSources() + " can no longer be read as before");
  }

  public static Violation leftBehind(Trial trial) {
    if (trial.leftover() != null) {
      return new Violation("runs on", trial.leftover());
    }
    return trial.after().nodes().keySet().stream()
        .filter(path -> path.contains("/.nulpad"))
        .findFirst()
        .map(path -> new Violation("leaves a temporary name", path))
        .orElse(null);
  }

  public static Violation undocumentedException(Trial trial) {
    return trial.outcome().matches("OK|STOPPED|E[A-Z0-9]+")
        ? null
        : new Violation("throws without an errno", trial.outcome());
  }
}
