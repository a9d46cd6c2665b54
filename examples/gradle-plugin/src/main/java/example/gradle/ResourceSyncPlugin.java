package example.gradle;

import org.gradle.api.Plugin;
import org.gradle.api.Project;

/** Adds the task {@code syncResources}. A build can register more of its type. */
public final class ResourceSyncPlugin implements Plugin<Project> {
  @Override
  public void apply(Project project) {
    project
        .getTasks()
        .register(
            "syncResources",
            SyncResources.class,
            task -> {
              task.setDescription("Keeps a directory in step with the selected resources.");
              task.getOutputDirectory()
                  .convention(project.getLayout().getBuildDirectory().dir("synced-resources"));
            });
  }
}
