package dev.nulpad.safety;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs a scenario on both back ends, and checks every invariant. */
record Judge(Stage stage, Subject nativeBackend, Subject nioBackend) {
  /** {@code outcome} is that on the native back end, or null if the scenario was not run. */
  record Verdict(String outcome, List<Violation> violations) {
    /** Null if there is none of that kind. */
    Violation find(String kind) {
      return violations.stream()
          .filter(found -> found.kind().equals(kind))
          .findFirst()
          .orElse(null);
    }
  }

  Verdict judge(Scenario scenario) throws Exception {
    Trial onNative = Trial.run(stage, scenario, nativeBackend);
    if (onNative == null) {
      return new Verdict(null, List.of());
    }
    Trial onNio = Trial.run(stage, scenario, nioBackend);
    List<Violation> violations = new ArrayList<>();
    Losses losses = new Losses(stage);
    String method = scenario.call().method().toString();
    for (Trial trial : List.of(onNative, onNio)) {
      String who = method + (trial == onNio ? " on nio " : " on native ");
      for (Violation found :
          Arrays.asList(
              losses.check(trial),
              Changes.ofSyncSources(trial),
              Changes.outsideTheArguments(trial),
              Changes.afterRefusal(trial),
              Changes.ofMergedModes(trial),
              Changes.undone(trial),
              Changes.leftBehind(trial),
              Changes.undocumentedException(trial),
              new Access(trial, trial == onNio).check())) {
        if (found != null) {
          violations.add(
              new Violation(who + found.kind(), trial.outcome() + "; " + found.detail()));
        }
      }
    }
    Violation difference = Agreement.check(onNative, onNio);
    if (difference != null) {
      violations.add(new Violation(method + " " + difference.kind(), difference.detail()));
    }
    return new Verdict(onNative.outcome(), violations);
  }
}
