package example.sync;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Refuses an output directory in which a sync could remove a file of the user's. */
final class OutputCheck {
  private OutputCheck() {}

  static void refuseUnsafe(Path output, Path buildDirectory, Path source, Path stateFile)
      throws IOException {
    // A link in the output's own place is replaced, so only the links above it are followed.
    Path place = withRealParent(output);
    Path build = real(buildDirectory);
    if (!place.startsWith(build) || place.equals(build)) {
      throw refusal(output, "is not below the build directory", buildDirectory);
    } else if (place.startsWith(real(source))) {
      throw refusal(output, "is in the source directory", source);
    } else if (isReachedThrough(place, source)) {
      throw refusal(output, "holds the source directory", source);
    } else if (isReachedThrough(place, stateFile)) {
      throw refusal(output, "holds the state file", stateFile);
    }
  }

  private static boolean isReachedThrough(Path place, Path path) throws IOException {
    for (Path step = path; step.getParent() != null; step = step.getParent()) {
      if (real(step).startsWith(place) || withRealParent(step).equals(place)) {
        return true;
      }
    }
    return false;
  }

  /** Like {@code toRealPath}, for a path whose end may not exist yet. */
  private static Path real(Path path) throws IOException {
    Path place = withRealParent(path);
    return Files.exists(place) ? place.toRealPath() : place;
  }

  private static Path withRealParent(Path path) throws IOException {
    Path parent = path.getParent();
    return parent == null ? path : real(parent).resolve(path.getFileName()).normalize();
  }

  private static IOException refusal(Path output, String reason, Path other) {
    return new IOException("The output directory " + output + " " + reason + " " + other);
  }
}
