package dev.nulpad.safety.examiners;

import dev.nulpad.safety.checks.Access;
import dev.nulpad.safety.checks.Agreement;
import dev.nulpad.safety.checks.Changes;
import dev.nulpad.safety.checks.LinkTargets;
import dev.nulpad.safety.checks.Losses;
import dev.nulpad.safety.checks.Violation;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Subject;
import dev.nulpad.safety.stage.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs a scenario on both back ends, and checks every invariant. */
public record Judge(Stage stage, Subject nativeBackend, Subject nioBackend) implements Examiner {
  @Override
  public Verdict judge(Scenario scenario) throws Exception {
    Trial onNative = Trial.run(stage, scenario, nativeBackend);
    if (onNative == null) {
      return SKIPPED;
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
              LinkTargets.check(trial),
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
