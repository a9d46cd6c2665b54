package example.gradle;

import dev.nulpad.Glob;
import example.sync.ResourceSync;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import javax.inject.Inject;
import org.gradle.api.DefaultTask;
import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.file.ProjectLayout;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.TaskAction;
import org.gradle.api.tasks.UntrackedTask;

/**
 * Keeps a directory in step with the resources that a glob selects.
 *
 * <p>Gradle does not fingerprint an untracked task's files. They are declared all the same: that
 * gives the task its dependencies, and makes Gradle look at the output anew for its consumers.
 */
@UntrackedTask(because = "It finds its changes itself, also those that keep a file's size and time")
public abstract class SyncResources extends DefaultTask {
  public SyncResources() {
    getGlob().convention(glob(List.of(), List.of()));
  }

  /** Not an {@code InputDirectory}, which would have to exist. */
  @InputFiles
  public abstract DirectoryProperty getSourceDirectory();

  @Input
  public abstract Property<Glob> getGlob();

  /** A directory of its own below the build directory. All else in it is removed. */
  @OutputDirectory
  public abstract DirectoryProperty getOutputDirectory();

  @Inject
  protected abstract ProjectLayout getLayout();

  /** Sets the glob to Gradle's patterns, with its default excludes. */
  public void select(List<String> includes, List<String> excludes) {
    getGlob().set(glob(includes, excludes));
  }

  @TaskAction
  public void sync() throws IOException {
    Path source = pathOf(getSourceDirectory());
    Path output = pathOf(getOutputDirectory());
    Path stateFile = getTemporaryDir().toPath().resolve("state");
    ResourceSync sync = new ResourceSync(source, getGlob().get(), output, stateFile);
    setDidWork(sync.run(pathOf(getLayout().getBuildDirectory())));
  }

  private static Glob glob(List<String> includes, List<String> excludes) {
    return Glob.gradle(includes, excludes).withDefaultExcludes(true);
  }

  private static Path pathOf(DirectoryProperty directory) {
    return directory.get().getAsFile().toPath();
  }
}
