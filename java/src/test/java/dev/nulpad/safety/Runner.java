package dev.nulpad.safety;

import dev.nulpad.safety.checks.Violation;
import dev.nulpad.safety.examiners.Examiner;
import dev.nulpad.safety.examiners.Interruptions;
import dev.nulpad.safety.examiners.Judge;
import dev.nulpad.safety.examiners.LateWrites;
import dev.nulpad.safety.examiners.Spellings;
import dev.nulpad.safety.scenario.Generator;
import dev.nulpad.safety.scenario.LinkWebs;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Subject;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongFunction;

/** Runs a range of seeds inside the {@link Jail}, and prints the first failure of each kind. */
final class Runner {
  private final long first;
  private final long count;
  private final Map<String, Integer> failures = new TreeMap<>();

  private Runner(long first, long count) {
    this.first = first;
    this.count = count;
  }

  /** Takes a dimension, the first seed and the number of seeds. */
  public static void main(String[] arguments) throws Exception {
    Runner runner = new Runner(Long.parseLong(arguments[1]), Long.parseLong(arguments[2]));
    runner.run(arguments[0], new Stage(), Subject.load("native"), Subject.load("nio"));
    runner.failures.forEach((kind, seeds) -> System.out.println(seeds + " times: " + kind));
    System.out.println(arguments[0] + ": " + runner.failures.size() + " kinds of failure");
  }

  private void run(String dimension, Stage stage, Subject onNative, Subject onNio)
      throws IOException {
    switch (dimension) {
      case "shapes" -> {
        run(new Judge(stage, onNative, onNio), Generator::scenario, 1);
        run(new Judge(stage, onNative, onNio), LinkWebs::scenario, 1);
      }
      case "interruptions" -> {
        for (Examiner each :
            List.of(
                new Interruptions(stage, onNative, "native"),
                new Interruptions(stage, onNio, "nio"))) {
          run(each, Generator::scenario, 50);
          run(each, LinkWebs::scenario, 250);
          run(each, Interruptions::replacements, Integer.MAX_VALUE);
          run(each, Interruptions::refusedHardLink, Integer.MAX_VALUE);
        }
        lateWrites(stage, onNative, onNio);
      }
      default -> {
        stage.useQuirks("ignore-case", "path-inode", "seconds", "no-extras");
        run(new Spellings(stage, onNative, "native"), Spellings::scenario, 17);
        run(new Spellings(stage, onNio, "nio"), Spellings::scenario, 17);
        lateWrites(stage, onNative, onNio);
      }
    }
  }

  private void lateWrites(Stage stage, Subject onNative, Subject onNio) {
    run(new LateWrites(stage, onNative, "native"), LateWrites::scenario, 250);
    run(new LateWrites(stage, onNio, "nio"), LateWrites::scenario, 250);
  }

  /** A scenario that takes longer counts as {@code cost} seeds. */
  private void run(Examiner judge, LongFunction<Scenario> scenarios, int cost) {
    Map<String, Integer> outcomes = new TreeMap<>();
    for (long seed = first; seed < first + (count + cost - 1) / cost; seed++) {
      Scenario scenario = scenarios.apply(seed);
      try {
        Examiner.Verdict verdict = judge.judge(scenario);
        outcomes.merge(verdict.outcome(), 1, Integer::sum);
        for (Violation violation : verdict.violations()) {
          if (failures.merge(violation.kind(), 1, Integer::sum) == 1) {
            report(judge, seed, scenario, violation);
          }
        }
      } catch (Exception broken) {
        throw new IllegalStateException("seed " + seed + ":\n" + scenario.script(), broken);
      }
    }
    System.out.println(judge.getClass().getSimpleName() + ": " + outcomes);
  }

  private static void report(Examiner judge, long seed, Scenario scenario, Violation violation)
      throws Exception {
    Scenario small = Shrinker.shrink(judge, scenario, violation.kind());
    Violation again = judge.judge(small).find(violation.kind());
    System.out.println("Seed " + seed + ": " + violation.kind());
    // A failure that depends on timing may not come again.
    System.out.print((again == null ? scenario : small).script().indent(4));
    System.out.println("    => " + (again == null ? violation : again).detail());
  }
}
