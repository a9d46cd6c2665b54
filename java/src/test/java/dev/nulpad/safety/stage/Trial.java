package dev.nulpad.safety.stage;

import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.scenario.Call.ItemKind;
import dev.nulpad.safety.scenario.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * What happened when a subject made a scenario's call.
 *
 * @param outcome as {@link Subject#perform} gives it
 * @param spoiledSources the sources of a sync that its user can no longer read as before
 * @param leftover a thread or a descriptor that outlived the call, or null
 */
public record Trial(
    Scenario scenario,
    Places places,
    Snapshot before,
    String outcome,
    Snapshot after,
    List<Item> spoiledSources,
    String leftover) {

  /** Null if an argument leads off the stage. */
  public static Trial run(Stage stage, Scenario scenario, Subject subject) throws Exception {
    stage.build(scenario);
    Places places = Places.of(scenario);
    if (!places.areOnStage()) {
      return null;
    }
    Call call = scenario.call();
    Snapshot before = stage.snapshot();
    Leftovers leftovers = new Leftovers();
    Map<Item, String> sources = new HashMap<>();
    String outcome =
        stage.as(
            scenario.user(),
            () -> {
              call.layout().forEach(item -> sources.put(item, read(item)));
              String result = subject.perform(call);
              leftovers.look();
              sources
                  .entrySet()
                  .removeIf(
                      source ->
                          source.getValue() == null
                              || source.getValue().equals(read(source.getKey())));
              return result;
            });
    String leftover = leftovers.describe(stage);
    List<Item> spoiled = call.layout().stream().filter(sources::containsKey).toList();
    return new Trial(scenario, places, before, outcome, stage.snapshot(), spoiled, leftover);
  }

  /** Null if the item has no source, or one that cannot be read. */
  private static String read(Item item) {
    if (!item.hasSource()) {
      return null;
    }
    Path source = Path.of(item.argument());
    try {
      // A hard link is made to a symlink itself.
      return item.kind() == ItemKind.hardLink && Files.isSymbolicLink(source)
          ? Files.readSymbolicLink(source).toString()
          : Snapshot.contents(item.argument());
    } catch (IOException unreadable) {
      return null;
    }
  }

  public Call call() {
    return scenario.call();
  }

  public boolean succeeded() {
    return outcome.equals(Subject.OK);
  }

  public List<String> changedPaths() {
    return before.pathsWith(after).stream()
        .filter(path -> !Objects.equals(before.get(path), after.get(path)))
        .toList();
  }

  public String describeChange(String path) {
    return path + " was " + before.get(path) + ", is " + after.get(path);
  }
}
