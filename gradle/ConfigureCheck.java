import java.io.File;
import java.util.Map;
import org.gradle.api.Project;
import org.gradle.testfixtures.ProjectBuilder;

/** Configures the build under the Gradle API on the class path, and fails if a script does. */
final class ConfigureCheck {
  private ConfigureCheck() {}

  public static void main(String[] arguments) {
    Project project =
        ProjectBuilder.builder()
            .withProjectDir(new File(arguments[0]))
            .withGradleUserHomeDir(new File(arguments[1]))
            .build();
    project.apply(Map.of("from", "build.gradle"));
    project.getTasks().getByName("lint");
    System.out.println(
        "The build configures under Gradle " + project.getGradle().getGradleVersion());
    // Gradle's services leave threads running.
    System.exit(0);
  }
}
