package dev.nulpad.safety.checks;

import static dev.nulpad.safety.stage.Places.isWithin;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Method;
import dev.nulpad.safety.scenario.Call.Option;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Permissions;
import dev.nulpad.safety.stage.Places;
import dev.nulpad.safety.stage.Snapshot.Node;
import dev.nulpad.safety.stage.Snapshot.Type;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Trial;
import dev.nulpad.support.Probe;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Checks that no contents vanish that cp, mv or rm keeps. Make one for each scenario. */
public final class Losses {
  private final Stage stage;

  /** Null until some contents vanish, because running the peer takes longer than all the rest. */
  private Set<String> keptByPeer;

  public Losses(Stage stage) {
    this.stage = stage;
  }

  /** Null if nothing was lost. */
  public Violation check(Trial trial) throws Exception {
    Set<String> lost = new TreeSet<>(trial.before().contents());
    lost.removeAll(trial.after().contents());
    trial
        .before()
        .nodes()
        .forEach(
            (path, node) -> {
              if (node.type() == Type.FILE && mayGo(trial, path)) {
                lost.remove(node.text());
              }
            });
    List<String> peer = lost.isEmpty() ? null : peer(trial);
    if (peer != null) {
      keptByPeer = keptByPeer != null ? keptByPeer : run(peer, trial);
      lost.retainAll(keptByPeer);
    }
    return lost.isEmpty()
        ? null
        : new Violation(
            "loses contents",
            lost + " vanished" + (peer == null ? "" : ", but not with " + String.join(" ", peer)));
  }

  /** Whether the documentation gives up this file, whatever a peer does. */
  private static boolean mayGo(Trial trial, String path) {
    Call call = trial.call();
    Places places = trial.places();
    if (call.method() == Method.SYNC_TREE) {
      // syncTree: "the rest is removed". Its sources have a check of their own.
      return isWithin(path, places.target());
    } else if (call.method() == Method.WRITE_ATOMICALLY || call.isRename()) {
      // rename: "replacing what to names".
      return call.method() != Method.RENAME_NO_REPLACE && path.equals(places.target());
    }
    // Files.copy and Files.move replace a file with a directory, which cp and mv refuse.
    return call.has(Option.REPLACE_EXISTING)
        && trial.before().has(places.counterpart(path), Type.DIRECTORY)
        && trial.after().has(path, Type.DIRECTORY)
        && !(call.method() == Method.COPY_TREE && isWithin(path, places.source()));
  }

  /** The same request as a command, or null if the call may lose nothing more. */
  private static List<String> peer(Trial trial) {
    Call call = trial.call();
    boolean replaces = call.has(Option.REPLACE_EXISTING) && !call.isRename();
    String links = call.has(Option.NOFOLLOW_LINKS) ? "-P" : "-H";
    return switch (call.method()) {
      // -f, because "a read-only file is no obstacle".
      case COPY_FILE, COPY_TREE ->
          replaces ? List.of("cp", "-afT", links, call.from(), call.to()) : null;
      case MOVE -> replaces ? List.of("mv", "-fT", call.from(), call.to()) : null;
      case COPY -> List.of("cp", "-T", call.from(), call.to());
      case DELETE_TREE, DELETE_TREES_BELOW -> removal(trial);
      default -> null;
    };
  }

  private static List<String> removal(Trial trial) {
    List<String> command = new ArrayList<>(List.of("rm", "-rf", "--one-file-system"));
    // With the slash, rm would follow a link.
    String root =
        holdsItself(trial.places())
            ? trial.places().target()
            : trial.call().to().replaceAll("/+$", "");
    if (trial.call().method() == Method.DELETE_TREE) {
      command.add(root);
      return command;
    }
    String directory = trial.places().target();
    List<String> entries =
        trial.before().nodes().keySet().stream()
            .filter(path -> Places.parent(path).equals(directory))
            .toList();
    entries.forEach(path -> command.add(root + path.substring(directory.length())));
    // The root may be spelled through one of its own entries, which rm has removed by now.
    if (trial.places().isTargetReachable() && !trial.call().to().matches("(.*/)?\\.\\./*")) {
      command.addAll(entries);
    }
    return command;
  }

  private Set<String> run(List<String> peer, Trial trial) throws Exception {
    stage.build(trial.scenario());
    if (trial.call().isDelete() || trial.call().method() == Method.COPY_TREE) {
      unlock(trial);
    }
    if (trial.call().isDelete() && holdsItself(trial.places())) {
      assertEquals(0, Probe.unmount(trial.places().mount().path()));
    }
    stage.as(
        trial.scenario().user(),
        () -> {
          Process process = new ProcessBuilder(peer).redirectErrorStream(true).start();
          process.getOutputStream().close();
          process.getInputStream().transferTo(OutputStream.nullOutputStream());
          return process.waitFor();
        });
    return stage.snapshot().contents();
  }

  /**
   * Whether the target holds a directory that is mounted below itself. rm gives up on all of such a
   * cycle, where a delete skips the mount and "the rest is still deleted".
   */
  private static boolean holdsItself(Places places) {
    Entry mount = places.mount();
    return mount != null
        && isWithin(mount.path(), mount.target())
        && isWithin(mount.path(), places.target());
  }

  /** Deletes and merges give the user's own directories {@code u+rwx}, which rm and cp do not. */
  private static void unlock(Trial trial) throws Exception {
    for (Map.Entry<String, Node> entry : trial.before().nodes().entrySet()) {
      Permissions permissions = entry.getValue().permissions();
      if (entry.getValue().type() == Type.DIRECTORY
          && isWithin(entry.getKey(), trial.places().target())
          && permissions.uid() == trial.scenario().user().id) {
        Files.setAttribute(Path.of(entry.getKey()), "unix:mode", permissions.mode() | 0700);
      }
    }
  }
}
