package dev.nulpad.safety;

import dev.nulpad.safety.Judge.Verdict;
import java.util.Map;
import java.util.TreeMap;

/** Runs a range of seeds inside the {@link Jail}, and prints the first failure of each kind. */
final class Runner {
  private Runner() {}

  /** Takes the first seed and the number of seeds. */
  public static void main(String[] arguments) throws Exception {
    Judge judge = new Judge(new Stage(), Subject.load("native"), Subject.load("nio"));
    run(judge, Long.parseLong(arguments[0]), Long.parseLong(arguments[1]));
  }

  private static void run(Judge judge, long first, long count) {
    Map<String, Integer> outcomes = new TreeMap<>();
    Map<String, Integer> failures = new TreeMap<>();
    for (long seed = first; seed < first + count; seed++) {
      Scenario scenario = Generator.scenario(seed);
      try {
        Verdict verdict = judge.judge(scenario);
        outcomes.merge(verdict.outcome() == null ? "skipped" : verdict.outcome(), 1, Integer::sum);
        for (Violation violation : verdict.violations()) {
          if (failures.merge(violation.kind(), 1, Integer::sum) == 1) {
            report(judge, seed, scenario, violation);
          }
        }
      } catch (Exception broken) {
        throw new IllegalStateException("seed " + seed + ":\n" + scenario.script(), broken);
      }
    }
    failures.forEach((kind, seeds) -> System.out.println(seeds + " times: " + kind));
    System.out.println("Outcomes: " + outcomes);
    System.out.println(
        count + " seeds from " + first + ", " + failures.size() + " kinds of failure");
  }

  private static void report(Judge judge, long seed, Scenario scenario, Violation violation)
      throws Exception {
    Scenario small = Shrinker.shrink(judge, scenario, violation.kind());
    Violation again = judge.judge(small).find(violation.kind());
    System.out.println("Seed " + seed + ": " + violation.kind());
    // A failure that depends on timing may not come again.
    System.out.print((again == null ? scenario : small).script().indent(4));
    System.out.println("    => " + (again == null ? violation : again).detail());
  }
}
