package dev.nulpad.safety.examiners;

import dev.nulpad.safety.checks.Violation;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Entry.Kind;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.scenario.User;
import dev.nulpad.safety.stage.Snapshot;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Subject;
import dev.nulpad.safety.stage.Trial;
import dev.nulpad.support.Steps;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;

/**
 * Rewrites the source of a move to another file system at each step of the move in turn, with the
 * same size and the time set back. What was written must end up at the destination, or stay at the
 * source with {@code ESTALE}.
 */
public record LateWrites(Stage stage, Subject subject, String backend) implements Examiner {
  private static final String SOURCE = Stage.NEAR + "/s";

  /** Moves a file, or a tree of a few files, some of which have several names. */
  public static Scenario scenario(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Entry> entries =
        new ArrayList<>(
            List.of(
                entry(Kind.DIRECTORY, SOURCE, null),
                entry(Kind.DIRECTORY, SOURCE + "/d", null),
                entry(Kind.FILE, SOURCE + "/a", null)));
    for (String name : List.of("/b", "/d/a")) {
      if (random.nextBoolean()) {
        entries.add(
            random.nextInt(3) == 0
                ? entry(Kind.FILE, SOURCE + name, null)
                : entry(Kind.HARD_LINK, SOURCE + name, SOURCE + "/a"));
      }
    }
    String from = seed % 4 == 0 ? SOURCE + "/a" : SOURCE;
    return new Scenario(
        User.ROOT,
        entries,
        new Call(Call.Method.MOVE, from, Stage.FAR + "/t", Set.of(), null, List.of(), 1));
  }

  private static Entry entry(Kind kind, String path, String target) {
    return new Entry(kind, path, target, kind.usual(User.ROOT), false);
  }

  @Override
  public Verdict judge(Scenario scenario) throws Exception {
    Trial whole = Trial.run(stage, scenario, subject);
    for (int moment = 0; whole != null && whole.succeeded(); moment++) {
      Writer writer = new Writer(scenario, moment);
      stage.build(scenario);
      String outcome = stage.stepThrough(scenario, subject, writer);
      Snapshot after = stage.snapshot();
      writer.written.removeAll(after.contents());
      boolean isKept = after.get(whole.places().source()) != null;
      if (!writer.written.isEmpty() || !outcome.equals(isKept ? "ESTALE" : Subject.OK)) {
        return new Verdict(
            outcome,
            List.of(
                new Violation(
                    "move on " + backend + " loses a write",
                    outcome + "; " + writer.written + " was written at moment " + moment)));
      } else if (writer.momentsLeft >= 0) {
        return new Verdict(outcome, List.of());
      }
    }
    return SKIPPED;
  }

  private static final class Writer implements Steps.Listener {
    final Set<String> written = new TreeSet<>();
    int momentsLeft;
    private final Scenario scenario;
    private Steps.Kind last;

    Writer(Scenario scenario, int moment) {
      this.scenario = scenario;
      momentsLeft = moment;
    }

    @Override
    public int before(Steps.Kind kind) throws IOException {
      // Not between a file's last check and its removal, where no move can see a write.
      boolean isMoment =
          kind != Steps.Kind.REMOVES && (kind != Steps.Kind.READS || last == Steps.Kind.REMOVES);
      last = kind;
      if (isMoment && momentsLeft-- == 0) {
        for (Entry entry : scenario.entries()) {
          File file = new File(entry.path());
          if (file.isFile()) {
            try (RandomAccessFile open = new RandomAccessFile(file, "rw")) {
              open.write('#');
            }
            file.setLastModified(Stage.LONG_AGO.toMillis());
            written.add(Snapshot.contents(entry.path()));
          }
        }
      }
      return 0;
    }
  }
}
