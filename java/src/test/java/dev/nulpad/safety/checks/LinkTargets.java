package dev.nulpad.safety.checks;

import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.stage.Places;
import dev.nulpad.safety.stage.Snapshot;
import dev.nulpad.safety.stage.Snapshot.Type;
import dev.nulpad.safety.stage.Trial;
import java.util.Set;

/**
 * Checks that a call which makes links does not destroy the files that they were to lead to. {@code
 * cp} is no peer for this, since it does.
 */
public final class LinkTargets {
  private LinkTargets() {}

  /** Null if it holds. */
  public static Violation check(Trial trial) {
    Snapshot before = trial.before();
    Places places = trial.places();
    if (places.mount() != null) {
      return null;
    }
    for (Item item : trial.call().layout()) {
      String link = places.target() + "/" + item.path();
      String source = places.layoutSources().get(item);
      String text =
          item.kind() == Call.ItemKind.symlink
              ? item.argument()
              : item.kind() == Call.ItemKind.hardLink && before.has(source, Type.SYMLINK)
                  ? before.get(source).text()
                  : null;
      // A relative text of dots alone names a directory, so it never meant a file.
      String aim =
          text == null || text.matches("\\.[./]*")
              ? null
              : before.follow(text.startsWith("/") ? text : Places.parent(link) + "/" + text);
      // A sync may point a link's target elsewhere. But the link is of no use if both then loop, or
      // if it leads to the directory that was made to hold it.
      String end = trial.after().follow(link);
      if (isDestroyed(trial, aim)
          && (end == null
              ? trial.after().follow(aim) == null
              : end.equals(aim) && Places.isWithin(link, aim))) {
        return destroyed(link, aim);
      }
    }
    boolean isWholeTree =
        trial.call().method() == Call.Method.COPY_TREE && trial.call().glob() == null;
    for (String path : isWholeTree ? before.nodes().keySet() : Set.<String>of()) {
      if (Places.isWithin(path, places.source())
          && before.has(path, Type.SYMLINK)
          && isDestroyed(trial, before.follow(path))) {
        return destroyed(path, before.follow(path));
      }
    }
    return null;
  }

  /** Whether a link or a directory has replaced the only name of a file. */
  private static boolean isDestroyed(Trial trial, String path) {
    return trial.before().has(path, Type.FILE)
        && (trial.after().has(path, Type.SYMLINK) || trial.after().has(path, Type.DIRECTORY))
        && !trial.after().contents().contains(trial.before().get(path).text());
  }

  private static Violation destroyed(String link, String aim) {
    return new Violation("destroys what a link was to lead to", link + " was aimed at " + aim);
  }
}
