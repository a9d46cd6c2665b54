package example.maven;

import dev.nulpad.Glob;
import example.sync.ResourceSync;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;

/** Keeps a directory in step with the resources that the patterns select. */
@Mojo(name = "sync", defaultPhase = LifecyclePhase.GENERATE_RESOURCES, threadSafe = true)
public final class SyncMojo extends AbstractMojo {
  /**
   * The default excludes of maven-resources-plugin 3.3.1 and 3.5.0. {@link
   * Glob#withDefaultExcludes} has those of plexus-utils 4.0, which drop {@code .gitignore} too.
   */
  private static final String LEFT_OUT =
      "CVS/ RCS/ SCCS/ .svn/ .git/ .hg/ .bzr/ .arch-ids/ .metadata/ BitKeeper/ ChangeSet/ _darcs/"
          + " .darcsrepo/ *~ #*# .#* %*% ._* .cvsignore vssver.scc project.pj .MySCMServerInfo"
          + " .DS_Store -darcs-backup* .darcs-temp-mail";

  @Parameter(required = true)
  private File sourceDirectory;

  /** With none, every file is included. */
  @Parameter private List<String> includes = List.of();

  /** Those of maven-resources-plugin are added. */
  @Parameter private List<String> excludes = List.of();

  /** A directory of its own below the build directory. All else in it is removed. */
  @Parameter(defaultValue = "${project.build.directory}/synced-resources")
  private File outputDirectory;

  @Parameter(defaultValue = "${project.build.directory}", readonly = true)
  private File buildDirectory;

  @Parameter(
      defaultValue = "${project.build.directory}/resource-sync/${mojo.executionId}.state",
      readonly = true)
  private File stateFile;

  @Override
  public void execute() throws MojoExecutionException {
    List<String> allExcludes = new ArrayList<>(given(excludes));
    for (String name : LEFT_OUT.split(" ")) {
      allExcludes.add("**/" + name);
    }
    Glob glob = Glob.maven(given(includes), allExcludes);
    ResourceSync sync =
        new ResourceSync(
            sourceDirectory.toPath(), glob, outputDirectory.toPath(), stateFile.toPath());
    try {
      boolean wrote = sync.run(buildDirectory.toPath());
      getLog().info(wrote ? "Updated the resources" : "The resources are up to date");
    } catch (IOException failure) {
      throw new MojoExecutionException("Cannot sync the resources: " + failure, failure);
    }
  }

  /** Maven passes null for an empty element. */
  private static List<String> given(List<String> patterns) {
    return patterns.stream().filter(Objects::nonNull).toList();
  }
}
