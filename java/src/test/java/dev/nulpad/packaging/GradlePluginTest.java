package dev.nulpad.packaging;

import static dev.nulpad.packaging.SyncProject.contents;
import static dev.nulpad.packaging.SyncProject.editQuietly;
import static dev.nulpad.packaging.SyncProject.write;
import static dev.nulpad.support.Child.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** examples/gradle-plugin, in one daemon, with the configuration cache and file watching. */
@Tag("process")
@Tag("current")
@Tag("concurrent")
@Execution(ExecutionMode.SAME_THREAD)
class GradlePluginTest {
  private static final String REUSED = "Configuration cache entry reused";
  private static final String STORED = "Configuration cache entry stored";

  private static final String SETTINGS =
      """
      pluginManagement {
          includeBuild providers.gradleProperty('plugin').get()
          repositories { mavenLocal() }
      }
      """;

  private static final String SCRIPT =
      """
      plugins {
          id 'base'
          id 'example.resource-sync'
      }
      def source = file(providers.gradleProperty('source').get())
      def excludes = ['**/*.' + providers.gradleProperty('excluded').get()]
      def synced = tasks.named('syncResources') {
          sourceDirectory = source
          select([], excludes)
      }
      tasks.register('peer', Sync) {
          from source
          into layout.buildDirectory.dir('peer')
          exclude excludes
      }
      tasks.register('consumer', Sync) {
          from synced
          into layout.buildDirectory.dir('consumed')
          inputs.property('glob', dev.nulpad.Glob.gradle([], excludes))
      }
      def producer = tasks.register('producer', Sync) {
          from 'outside'
          into layout.buildDirectory.dir('produced')
      }
      tasks.register('syncProduced', example.gradle.SyncResources) {
          sourceDirectory.fileProvider(producer.map { it.destinationDir })
          outputDirectory = layout.buildDirectory.dir('synced-produced')
      }
      """;

  @TempDir static Path home;

  private static String repositoryOption;
  private static Path plugin;

  @TempDir Path dir;

  @BeforeAll
  static void copyPlugin() throws Exception {
    repositoryOption = SyncProject.repositoryOption(home.resolve("repository"));
    ExamplesTest.copy("examples/maven-plugin", home.resolve("maven-plugin"));
    plugin = ExamplesTest.copy("examples/gradle-plugin", home.resolve("gradle-plugin"));
  }

  /** The registry is this test's own, so no other daemon is stopped. */
  @AfterAll
  static void stopDaemon() throws Exception {
    assertContains(Child.run(home, "gradle", registryOption(), "--stop").succeeded(), "1 Daemon");
  }

  private static String registryOption() {
    return "-Dorg.gradle.daemon.registry.base=" + home.resolve("daemons");
  }

  private static Child gradle(Path directory, Object... words) throws Exception {
    return Child.run(
        directory,
        List.of("gradle", registryOption(), repositoryOption, "--daemon", "--console=plain"),
        List.of("--configuration-cache", "--watch-fs", "--warning-mode=fail"),
        "-Dorg.gradle.jvmargs=-XX:TieredStopAtLevel=1",
        List.of(words));
  }

  private final class Project extends SyncProject {
    List<String> tasks = List.of("syncResources");

    Project() throws IOException {
      super(dir, "build", "tmp/syncResources/state");
      write(dir.resolve("settings.gradle"), SETTINGS);
      write(dir.resolve("build.gradle"), SCRIPT);
    }

    @Override
    Child build() throws Exception {
      return gradle(
          root, "-Pplugin=" + plugin, "-Psource=" + source, "-Pexcluded=" + excluded, tasks);
    }
  }

  @Test
  void thePluginPassesGradlesOwnValidation() throws Exception {
    gradle(plugin, "validatePlugins").succeeded();
  }

  @Test
  void copiesWhatGradleCopiesAndStaysRight() throws Exception {
    Project project = new Project();
    project.tasks = List.of("syncResources", "peer");
    project.buildAndCheck("the first run");
    assertEquals(contents(dir.resolve("build/peer")), contents(project.output));
    project.tasks = List.of("syncResources");
    project.surviveEachEdit();
    SyncEdit.OUTPUT_ROOT_TO_LINK.apply(project);
    assertContains(project.buildAndCheck("a link in the output's place"), REUSED);
  }

  /** Gradle empties an output directory that it has not seen before, if its task is tracked. */
  @Test
  void refusesAnOutputThatHoldsTheSourceInTheFirstBuild() throws Exception {
    new Project().refuseAnOutputThatHoldsTheSource();
  }

  @Test
  void consumersRunExactlyWhenTheOutputHasChanged() throws Exception {
    Project project = new Project();
    project.tasks = List.of("consumer");
    assertContains(project.buildAndCheck("the first run"), STORED);
    assertContains(
        project.buildAndCheck("no change"),
        REUSED,
        ":syncResources UP-TO-DATE",
        ":consumer UP-TO-DATE");

    editQuietly(project.source.resolve("edited"));
    SyncEdit.REMOVAL.apply(project);
    assertContains(project.buildAndCheck("an edit"), REUSED);
    assertEquals(project.expected(), contents(dir.resolve("build/consumed")));

    SyncEdit.OUTPUT_EDITED.apply(project);
    assertContains(project.buildAndCheck("damage"), ":syncResources\n", ":consumer UP-TO-DATE");

    // The files stay the same, so only the glob among the consumer's inputs can make it run.
    Files.delete(project.source.resolve("debug.log"));
    project.excluded = "none";
    assertContains(project.buildAndCheck("a new glob"), ":syncResources UP-TO-DATE", ":consumer\n");
  }

  @Test
  void runsAfterTheTaskThatMakesItsSource() throws Exception {
    Project project = new Project();
    project.tasks = List.of("syncProduced");
    project.build().succeeded();
    assertEquals(Set.of("linked"), contents(dir.resolve("build/synced-produced")).keySet());
  }

  @Test
  void theDemosGlobIsAskedAgainUnderTheConfigurationCache() throws Exception {
    Path demo = plugin.resolve("demo");
    List<String> tasks = List.of("bundle", "listTexts");
    assertContains(gradle(demo, tasks).succeeded(), STORED, "Texts: [plan.txt, greeting.txt]");
    assertEquals(Set.of("greeting.txt"), contents(demo.resolve("build/synced-resources")).keySet());

    write(demo.resolve("assets/picture.png"), "No match");
    assertContains(gradle(demo, tasks).succeeded(), REUSED, "Texts: [plan.txt, greeting.txt]");

    write(demo.resolve("assets/new.txt"), "A match");
    assertContains(
        gradle(demo, tasks).succeeded(),
        "'GlobMatches' has changed",
        "Texts: [plan.txt, greeting.txt, new.txt]");
  }
}
