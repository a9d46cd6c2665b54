package dev.nulpad.safety.scenario;

import dev.nulpad.safety.stage.Stage;
import java.util.List;

/** A tree, and a call that a user makes on it. */
public record Scenario(User user, List<Entry> entries, Call call) {
  /** The tree's one bind mount, or null. */
  public Entry mount() {
    return entries.stream()
        .filter(entry -> entry.kind() == Entry.Kind.BIND_MOUNT)
        .findFirst()
        .orElse(null);
  }

  /** The scenario as shell commands and a Java call. */
  public String script() {
    StringBuilder script = new StringBuilder();
    entries.forEach(entry -> script.append(entry.script(user)).append('\n'));
    return script + "as uid " + user.id + " in " + Stage.NEAR + ": " + call + "\n";
  }
}
