package dev.nulpad.safety.examiners;

import dev.nulpad.safety.checks.Violation;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.scenario.User;
import dev.nulpad.safety.stage.Snapshot;
import dev.nulpad.safety.stage.Snapshot.Node;
import dev.nulpad.safety.stage.Snapshot.Type;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Subject;
import dev.nulpad.safety.stage.Trial;
import dev.nulpad.support.Steps;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Stops a call at each system call in turn. The tree just before a system call is what a kill there
 * would leave, and what a concurrent reader would find. The call is also made to fail there, and to
 * find the disk full from there on.
 *
 * <p>The measure is the same call left alone. Contents that it keeps must be whole under some name
 * throughout, and a name that has a file before and after it must always have one of the two.
 */
public record Interruptions(Stage stage, Subject subject, String backend) implements Examiner {
  private static final int EIO = 5;
  private static final int ENOSPC = 28;

  /** A sync that replaces a file with each kind of entry, which few seeds would make. */
  public static Scenario replacements(long seed) {
    List<Entry> entries = new ArrayList<>();
    for (String name : List.of("o", "f", "o/a", "o/b", "o/c", "o/d")) {
      Entry.Kind kind = name.equals("o") ? Entry.Kind.DIRECTORY : Entry.Kind.FILE;
      entries.add(new Entry(kind, Stage.NEAR + "/" + name, null, kind.usual(User.ALICE), false));
    }
    List<Call.Item> layout =
        List.of(
            new Call.Item(Call.ItemKind.copy, "a", "f"),
            new Call.Item(Call.ItemKind.hardLink, "b", "f"),
            new Call.Item(Call.ItemKind.symlink, "c", "../f"),
            new Call.Item(Call.ItemKind.emptyFile, "d", null));
    return new Scenario(
        User.ALICE, entries, new Call(Call.Method.SYNC_TREE, null, "o", Set.of(), null, layout, 1));
  }

  /** A sync that only a look at a hard link's source shows to be wrong. That look can fail too. */
  public static Scenario refusedHardLink(long seed) {
    Scenario plain = replacements(seed);
    List<Entry> entries = new ArrayList<>(plain.entries());
    entries.add(
        new Entry(
            Entry.Kind.SYMLINK,
            Stage.NEAR + "/x",
            "o/a",
            Entry.Kind.SYMLINK.usual(User.ALICE),
            false));
    return new Scenario(
        User.ALICE,
        entries,
        plain.call().withLayout(List.of(new Call.Item(Call.ItemKind.hardLink, "a", "x"))));
  }

  @Override
  public Verdict judge(Scenario scenario) throws Exception {
    // A copy overwrites in place, and a delete keeps nothing.
    boolean promises = scenario.call().method() != Call.Method.COPY && !scenario.call().isDelete();
    Trial whole =
        promises
                && scenario.entries().stream()
                    .noneMatch(entry -> entry.kind() == Entry.Kind.CROWDED_DIRECTORY)
            ? Trial.run(stage, scenario, subject)
            : null;
    if (whole == null || !whole.succeeded() && !whole.outcome().equals("EINVAL")) {
      return SKIPPED;
    }
    List<Violation> violations = new ArrayList<>();
    List<Steps.Kind> steps = new ArrayList<>();
    stage.build(scenario);
    stage.stepThrough(
        scenario,
        subject,
        kind -> {
          if (!steps.isEmpty() && steps.get(steps.size() - 1) != Steps.Kind.READS) {
            check(whole, "killed", steps.size(), violations);
          }
          steps.add(kind);
          return 0;
        });
    for (int step = 0; step < steps.size(); step++) {
      int first = step;
      AtomicInteger next = new AtomicInteger();
      stage.build(scenario);
      stage.stepThrough(scenario, subject, kind -> next.getAndIncrement() == first ? EIO : 0);
      check(whole, "a call fails", step, violations);
      if (steps.get(step) == Steps.Kind.TAKES_SPACE) {
        next.set(0);
        stage.build(scenario);
        stage.stepThrough(
            scenario,
            subject,
            kind -> next.getAndIncrement() >= first && kind == Steps.Kind.TAKES_SPACE ? ENOSPC : 0);
        check(whole, "the disk is full", step, violations);
      }
    }
    return new Verdict(whole.outcome(), violations);
  }

  private void check(Trial whole, String when, int step, List<Violation> violations)
      throws IOException {
    String lost = lost(whole, stage.snapshot());
    String kind = whole.call().method() + " on " + backend + " loses a file when " + when;
    if (lost != null && violations.stream().noneMatch(known -> known.kind().equals(kind))) {
      violations.add(new Violation(kind, "at system call " + step + ", " + lost));
    }
  }

  /** Null if nothing is. */
  private static String lost(Trial whole, Snapshot now) {
    for (Map.Entry<String, Node> entry : whole.before().nodes().entrySet()) {
      Node old = entry.getValue();
      Node successor = whole.after().get(entry.getKey());
      Node found = now.get(entry.getKey());
      if (isLeaf(old)
          && isLeaf(successor)
          && !holdTheSame(found, old)
          && !holdTheSame(found, successor)) {
        return entry.getKey() + " is " + found;
      }
    }
    Set<String> kept = whole.before().contents();
    kept.retainAll(whole.after().contents());
    kept.removeAll(now.contents());
    return kept.isEmpty() ? null : kept + " is nowhere";
  }

  private static boolean isLeaf(Node node) {
    return node != null && (node.type() == Type.FILE || node.type() == Type.SYMLINK);
  }

  private static boolean holdTheSame(Node one, Node other) {
    return one != null && one.type() == other.type() && one.text().equals(other.text());
  }
}
