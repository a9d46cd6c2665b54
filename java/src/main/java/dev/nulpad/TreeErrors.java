package dev.nulpad;

import dev.nulpad.internal.git.GitRules;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.Comparator;
import java.util.List;

/** The errors of one scan or walk: the back end's, and those of reading git's files. */
final class TreeErrors {
  final Vanished vanished;

  /** May be null. */
  private final GitRules git;

  TreeErrors(Vanished vanished, GitRules git) {
    this.vanished = vanished;
    this.git = git;
  }

  /** Null if there is none at present. */
  IOException nextOfGit() {
    for (GitRules.Failure failure; git != null && (failure = git.nextFailure()) != null; ) {
      if (!vanished.explains(failure.error(), failure.hidden())) {
        return failure.error();
      }
    }
    return null;
  }

  /** All that a finished scan is to report, in the order of their paths. */
  List<IOException> with(List<IOException> ofBackEnd) {
    List<IOException> all = vanished.unexplained(ofBackEnd);
    int ordered = all.size();
    for (IOException error; (error = nextOfGit()) != null; ) {
      all.add(error);
    }
    if (all.size() > ordered) {
      all.sort(Comparator.comparing(TreeErrors::pathOf));
    }
    return all;
  }

  private static String pathOf(IOException error) {
    return error instanceof FileSystemException named ? named.getFile() : "";
  }
}
