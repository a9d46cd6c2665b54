package dev.nulpad.safety.stage;

import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.scenario.Call.ItemKind;
import dev.nulpad.safety.scenario.Call.Method;
import dev.nulpad.safety.scenario.Call.Option;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Where a call's arguments lead before it is made, as paths of a {@link Snapshot}.
 *
 * @param source null for a call that takes one path
 * @param target the entry that the call is asked to make, replace or delete
 * @param behindTarget where that entry leads if it is a symlink, and else the entry itself
 * @param mount the tree's bind mount, or null
 */
public record Places(
    String source,
    String target,
    String behindTarget,
    Map<Item, String> layoutSources,
    Entry mount,
    boolean isTargetReachable) {
  private static final int MOST_LINKS = 40;

  public static Places of(Scenario scenario) throws IOException {
    Call call = scenario.call();
    String source = null;
    if (call.from() != null) {
      boolean follows = !call.removesSource() && !call.has(Option.NOFOLLOW_LINKS);
      source =
          resolve(
              scenario, call.from(), follows || !call.removesSource() && call.from().endsWith("/"));
    }
    Map<Item, String> layoutSources = new HashMap<>();
    for (Item item : call.layout()) {
      if (item.hasSource()) {
        layoutSources.put(item, resolve(scenario, item.argument(), item.kind() == ItemKind.copy));
      }
    }
    return new Places(
        source,
        resolve(scenario, call.to(), call.method() == Method.COPY),
        resolve(scenario, call.to(), true),
        layoutSources,
        scenario.mount(),
        Files.exists(Path.of(call.to()), LinkOption.NOFOLLOW_LINKS));
  }

  /** Whether both arguments stay on the stage. A copy of the jail's root would take long. */
  boolean areOnStage() {
    return !"/".equals(source) && !"/".equals(target) && !"/".equals(behindTarget);
  }

  /** The path in the source that corresponds to one at or below the target, or null. */
  public String counterpart(String path) {
    return source != null && isWithin(path, target)
        ? unmounted(mount, source + path.substring(target.length()))
        : null;
  }

  public static boolean isWithin(String path, String top) {
    return path.startsWith(top)
        && (path.length() == top.length() || path.charAt(top.length()) == '/');
  }

  /** The empty string stands for the root. */
  public static String parent(String path) {
    return path.substring(0, Math.max(path.lastIndexOf('/'), 0));
  }

  /** As {@code realpath -m}, and a path in a bind mount becomes that of the original. */
  private static String resolve(Scenario scenario, String path, boolean followsLast)
      throws IOException {
    String at = path.startsWith("/") ? "" : Stage.NEAR;
    Deque<String> names = new ArrayDeque<>(List.of(path.split("/")));
    for (int links = 0; !names.isEmpty(); ) {
      String name = names.pop();
      Path next = Path.of(at + "/" + name);
      if (name.equals("..")) {
        at = parent(at);
      } else if (name.isEmpty() || name.equals(".")) {
        continue;
      } else if ((followsLast || !names.isEmpty())
          && Files.isSymbolicLink(next)
          && links++ < MOST_LINKS) {
        String text = Files.readSymbolicLink(next).toString();
        at = text.startsWith("/") ? "" : at;
        String[] parts = text.split("/");
        for (int i = parts.length - 1; i >= 0; i--) {
          names.push(parts[i]);
        }
      } else {
        at = next.toString();
      }
    }
    return at.isEmpty() ? "/" : unmounted(scenario.mount(), at);
  }

  private static String unmounted(Entry mount, String path) {
    return mount != null && isWithin(path, mount.path())
        ? mount.target() + path.substring(mount.path().length())
        : path;
  }
}
