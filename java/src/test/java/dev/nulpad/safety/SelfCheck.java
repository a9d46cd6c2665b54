package dev.nulpad.safety;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.safety.examiners.Judge;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Method;
import dev.nulpad.safety.scenario.Generator;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.stage.Stage;
import dev.nulpad.safety.stage.Subject;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;

/** Shows that each check can fail, by giving the {@link Judge} a back end with a known fault. */
final class SelfCheck {
  private static final int MOST_SEEDS = 2000;

  private final Stage stage;
  private final Subject sound;

  private interface Fault {
    /** Stands in for {@link Subject#perform}. */
    String perform(Call call) throws IOException, InterruptedException;
  }

  private SelfCheck(Stage stage, Subject sound) {
    this.stage = stage;
    this.sound = sound;
  }

  public static void main(String[] arguments) throws Exception {
    SelfCheck check = new SelfCheck(new Stage(), Subject.load("native"));
    check.aLossIsFoundAndShrunk();
    check.theOtherFaultsAreFound();
  }

  private void aLossIsFoundAndShrunk() throws Exception {
    Judge judge = judge(this::deleteTargetFirst);
    String kind = "move on native loses contents";
    Scenario found = find(judge, Method.MOVE, kind);
    Scenario small = Shrinker.shrink(judge, found, kind);
    assertTrue(judge.judge(small).find(kind) != null, small.script());
    assertTrue(small.entries().size() <= 3 && found.entries().size() > 3, small.script());
  }

  private void theOtherFaultsAreFound() throws Exception {
    expect(Method.SYNC_TREE, "on native spoils a source", this::deleteTargetFirst);
    expect(
        Method.COPY_FILE,
        "on native refuses with EINVAL after a change",
        call -> {
          deleteTargetFirst(call);
          return "EINVAL";
        });
    expect(Method.DELETE_TREE, "on native succeeds without doing it", call -> Subject.OK);
    expect(Method.COPY_TREE, "back ends differ in entries", call -> Subject.OK);
    expect(Method.COPY_TREE, "gives EIO on native, OK on nio", call -> "EIO");
    expect(
        Method.WRITE_ATOMICALLY,
        "on native widens access to a file",
        call -> {
          String outcome = sound.perform(call);
          Files.setAttribute(Path.of(call.to()), "unix:mode", 0666);
          return outcome;
        });
    Fault litter =
        call -> {
          Files.createFile(Path.of(Stage.FAR, ".nulpad-0.tmp"));
          return sound.perform(call);
        };
    expect(Method.COPY_FILE, "on native leaves a temporary name", litter);
    expect(Method.SYNC_TREE, "on native changes what it was not given", litter);
    List<FileOutputStream> leaked = new ArrayList<>();
    expect(
        Method.COPY,
        "on native runs on",
        call -> {
          leaked.add(new FileOutputStream(Stage.FAR + "/open"));
          return Subject.OK;
        });
    assertEquals(1, leaked.size());
    leaked.get(0).close();
    expect(Method.DELETE_TREE, "on native runs on", this::finishLater);
  }

  private String deleteTargetFirst(Call call) {
    sound.perform(new Call(Method.DELETE_TREE, null, call.to(), Set.of(), null, List.of(), 1));
    return sound.perform(call);
  }

  private String finishLater(Call call) throws InterruptedException {
    CountDownLatch started = new CountDownLatch(1);
    Runnable work =
        () -> {
          started.countDown();
          try {
            Thread.sleep(100);
            sound.perform(call);
          } catch (InterruptedException unexpected) {
            throw new IllegalStateException(unexpected);
          }
        };
    new Thread(work, "nulpad-helper").start();
    started.await();
    return Subject.OK;
  }

  private void expect(Method method, String kind, Fault fault) throws Exception {
    find(judge(fault), method, method + " " + kind);
  }

  private Judge judge(Fault fault) {
    Subject faulty =
        call -> {
          try {
            return fault.perform(call);
          } catch (IOException | InterruptedException failure) {
            return "EIO";
          }
        };
    return new Judge(stage, faulty, sound);
  }

  private static Scenario find(Judge judge, Method method, String kind) throws Exception {
    for (int seed = 0; seed < MOST_SEEDS; seed++) {
      Scenario scenario = Generator.scenario(seed);
      if (scenario.call().method() == method && judge.judge(scenario).find(kind) != null) {
        return scenario;
      }
    }
    throw new AssertionError("no seed shows that " + kind);
  }
}
