package dev.nulpad.packaging;

import static dev.nulpad.packaging.SyncProject.contents;
import static dev.nulpad.packaging.SyncProject.write;
import static dev.nulpad.support.Child.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.support.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import org.codehaus.plexus.util.DirectoryScanner;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** examples/maven-plugin, in the Maven that is on the path. */
@Tag("process")
@Tag("current")
@Tag("concurrent")
@Execution(ExecutionMode.SAME_THREAD)
class MavenPluginTest {
  private static final String POM =
      """
      <project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>example</groupId>
        <artifactId>user</artifactId>
        <version>1</version>
        <properties>
          <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
        </properties>
        <build>
          <resources>
            <resource>
              <directory>${source}</directory>
              <excludes><exclude>**/*.${excluded}</exclude></excludes>
            </resource>
          </resources>
          <plugins>
            <plugin>
              <artifactId>maven-resources-plugin</artifactId>
              <version>3.3.1</version>
            </plugin>
            <plugin>
              <groupId>example</groupId>
              <artifactId>resource-sync-maven-plugin</artifactId>
              <version>1</version>
              <configuration>
                <sourceDirectory>${source}</sourceDirectory>
                <excludes><exclude>**/*.${excluded}</exclude></excludes>
              </configuration>
              <executions><execution><goals><goal>sync</goal></goals></execution></executions>
            </plugin>
          </plugins>
        </build>
      </project>
      """;

  @TempDir static Path home;

  private static String repositoryOption;

  @TempDir Path dir;

  @BeforeAll
  static void install() throws Exception {
    repositoryOption = SyncProject.repositoryOption(home.resolve("repository"));
    maven(ExamplesTest.copy("examples/maven-plugin", home.resolve("plugin")), "install")
        .succeeded();
  }

  private static Child maven(Path directory, String... words) throws Exception {
    return Child.run(directory, "mvn", "--batch-mode", repositoryOption, List.of(words));
  }

  private final class Project extends SyncProject {
    String phase = "generate-resources";

    Project() throws IOException {
      super(dir, "target", "resource-sync/default.state");
      write(dir.resolve("pom.xml"), POM);
    }

    @Override
    Child build() throws Exception {
      return maven(root, "-Dsource=" + source, "-Dexcluded=" + excluded, phase);
    }
  }

  @Test
  void theDemoWorks() throws Exception {
    Path demo = home.resolve("plugin/demo");
    maven(demo, "generate-resources").succeeded();
    assertEquals(
        Set.of("greeting.txt"), contents(demo.resolve("target/synced-resources")).keySet());
  }

  @Test
  void copiesWhatMavenCopiesAndStaysRight() throws Exception {
    Project project = new Project();
    project.phase = "process-resources";
    assertContains(project.buildAndCheck("the first run"), "Updated the resources");
    // Maven copies a link to a file as a link, and the plugin copies the file.
    Path link = dir.resolve("target/classes/file-link");
    assertTrue(Files.isSymbolicLink(link));
    Files.copy(link.toRealPath(), link, StandardCopyOption.REPLACE_EXISTING);
    assertEquals(contents(dir.resolve("target/classes")), contents(project.output));
    project.phase = "generate-resources";
    project.surviveEachEdit();
    project.refuseAnOutputThatHoldsTheSource();
  }

  @Test
  void leavesOutByDefaultWhatMavenDoes() throws Exception {
    Project project = new Project();
    project.phase = "process-resources";
    Files.delete(project.source.resolve("file-link"));
    int place = 0;
    for (String pattern : DirectoryScanner.DEFAULTEXCLUDES) {
      write(project.source.resolve(place++ + "/" + pattern.replace("*", "x")), pattern);
    }
    write(project.source.resolve(".gitignore"), "*.o");
    project.build().succeeded();
    assertTrue(Files.exists(project.output.resolve(".gitignore")));
    assertEquals(contents(dir.resolve("target/classes")), contents(project.output));
  }
}
