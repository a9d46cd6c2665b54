package dev.nulpad.safety.examiners;

import dev.nulpad.safety.checks.Violation;
import dev.nulpad.safety.scenario.Scenario;
import java.util.List;

/** Runs a scenario, and checks what came of it. */
public interface Examiner {
  Verdict SKIPPED = new Verdict("skipped", List.of());

  /** {@code outcome} is that on the native back end. */
  record Verdict(String outcome, List<Violation> violations) {
    /** Null if there is none of that kind. */
    public Violation find(String kind) {
      return violations.stream()
          .filter(found -> found.kind().equals(kind))
          .findFirst()
          .orElse(null);
    }
  }

  Verdict judge(Scenario scenario) throws Exception;
}
