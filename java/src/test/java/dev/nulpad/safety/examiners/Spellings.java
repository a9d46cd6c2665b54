package dev.nulpad.safety.examiners;

import dev.nulpad.safety.checks.Violation;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Generator;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.scenario.User;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Subject;
import dev.nulpad.safety.stage.Trial;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * For a stage where names ignore case, and each spelling has an inode number of its own. A call
 * that is refused, or whose paths are one file, must lose nothing when its paths are spelled
 * otherwise.
 */
public record Spellings(Stage stage, Subject subject, String backend) implements Examiner {
  /** One of the generator's, less what such a file system lacks. */
  public static Scenario scenario(long seed) {
    Scenario rich = Generator.scenario(seed);
    List<Entry> entries = new ArrayList<>();
    for (Entry entry : rich.entries()) {
      Entry.Kind kind =
          entry.kind() == Entry.Kind.SYMLINK
              ? entry.kind()
              : entry.kind().isDirectory() || entry.kind() == Entry.Kind.BIND_MOUNT
                  ? Entry.Kind.DIRECTORY
                  : Entry.Kind.FILE;
      entries.add(
          new Entry(
              kind,
              entry.path(),
              kind == entry.kind() ? entry.target() : null,
              kind.usual(User.ROOT),
              false));
    }
    return new Scenario(User.ROOT, entries, rich.call());
  }

  @Override
  public Verdict judge(Scenario scenario) throws Exception {
    Trial plain = Trial.run(stage, scenario, subject);
    if (plain == null
        || !plain.outcome().equals("EINVAL")
            && !plain.places().target().equals(plain.places().source())) {
      return SKIPPED;
    }
    Call call = scenario.call();
    List<Item> layout =
        call.layout().stream()
            .map(item -> new Item(item.kind(), item.path(), shouted(item.argument())))
            .toList();
    for (Call respelled :
        List.of(
            call.withPaths(call.from(), shouted(call.to())),
            call.withPaths(shouted(call.from()), call.to()).withLayout(layout))) {
      stage.build(scenario);
      String outcome = stage.as(User.ROOT, () -> subject.perform(respelled));
      Set<String> lost = plain.after().contents();
      lost.removeAll(stage.snapshot().contents());
      if (!lost.isEmpty()) {
        return new Verdict(
            outcome,
            List.of(
                new Violation(
                    call.method() + " on " + backend + " loses contents in another spelling",
                    outcome + "; " + lost + " vanished in " + respelled)));
      }
    }
    return new Verdict(plain.outcome(), List.of());
  }

  /** The tops are not on the file system, and keep their case. */
  private static String shouted(String path) {
    return path == null
        ? null
        : Pattern.compile("\\b[a-z]\\b")
            .matcher(path)
            .replaceAll(name -> name.group().toUpperCase(Locale.ROOT));
  }
}
