package example.gradle;

import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.provider.ValueSource;
import org.gradle.api.provider.ValueSourceParameters;

/**
 * A glob for use while a build is configured. Gradle cannot see native calls, so the configuration
 * cache would keep a plain glob's result for ever. It asks a value source again in each build.
 */
public abstract class GlobMatches implements ValueSource<List<File>, GlobMatches.Parameters> {
  public interface Parameters extends ValueSourceParameters {
    DirectoryProperty getDirectory();

    Property<Glob> getGlob();
  }

  @Override
  public List<File> obtain() {
    Path directory = getParameters().getDirectory().get().getAsFile().toPath();
    try {
      return NativeFiles.utf8().glob(directory, getParameters().getGlob().get()).stream()
          .map(match -> directory.resolve(match).toFile())
          .toList();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
