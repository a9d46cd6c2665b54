package dev.nulpad.internal.git;

import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.pattern.TrackedPaths;
import dev.nulpad.internal.spi.OpenFile;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Where git keeps the files of one work tree.
 *
 * @param own the directory with its {@code HEAD} and its index
 * @param common the one that it shares with the repository's other work trees
 */
record Repository(GitFiles files, String own, String common) {
  private static final String POINTER = "gitdir: ";

  /** Null unless the directory has a {@code .git} that git would take for a repository. */
  static Repository at(GitFiles files, String directory) throws IOException {
    String own = PathStrings.join(directory, Ignores.REPOSITORY);
    int kind = files.kind(own, true);
    if (kind == FileKinds.FILE) {
      // A submodule or a linked work tree has a file that says where its repository is.
      String line = line(files, own);
      if (!line.startsWith(POINTER) || line.equals(POINTER)) {
        return null;
      }
      own = resolve(directory, line.substring(POINTER.length()));
    } else if (kind != FileKinds.DIRECTORY) {
      return null;
    }
    if (!isHead(files, PathStrings.join(own, "HEAD"))) {
      return null;
    }
    String common = resolve(own, line(files, PathStrings.join(own, "commondir")));
    return files.kind(PathStrings.join(common, "objects"), true) == FileKinds.DIRECTORY
            && files.kind(PathStrings.join(common, "refs"), true) == FileKinds.DIRECTORY
        ? new Repository(files, own, common)
        : null;
  }

  /** What applies at the top of the work tree, before its {@code .gitignore}. */
  Ignores ignores() throws IOException {
    TrackedPaths tracked = tracked();
    Automaton.State excludes = files.rules(PathStrings.join(common, "info/exclude"), true);
    return new Ignores(List.of(excludes), null, false, tracked, tracked.top);
  }

  private TrackedPaths tracked() throws IOException {
    String path = PathStrings.join(own, "index");
    OpenFile index = files.open(path, true);
    try {
      if (index != null) {
        return IndexCache.read(index, name -> files.open(PathStrings.join(own, name), true));
      } else if (!List.of(FileKinds.UNKNOWN, FileKinds.FILE).contains(files.kind(path, true))) {
        throw BadIndex.damaged("it is not a regular file");
      }
      // A new repository has none.
      return new TrackedPathsBuilder().build();
    } catch (BadIndex bad) {
      throw files.errnos().explained(bad.errno, path, bad.getMessage());
    } finally {
      if (index != null) {
        index.close();
      }
    }
  }

  private static boolean isHead(GitFiles files, String path) throws IOException {
    return files.kind(path, false) == FileKinds.SYMLINK
        ? files.ops().readlink(path).startsWith("refs/")
        : Pattern.compile("ref:\\s*+refs/|\\p{XDigit}{40}").matcher(line(files, path)).lookingAt();
  }

  private static String line(GitFiles files, String path) throws IOException {
    byte[] text = files.read(path, true);
    int end = text.length;
    while (end > 0 && (text[end - 1] == '\n' || text[end - 1] == '\r')) {
      end--;
    }
    return files.codec().decode(text, 0, end);
  }

  private static String resolve(String directory, String path) {
    boolean hasDrive = File.separatorChar == '\\' && path.startsWith(":", 1);
    return path.startsWith("/") || hasDrive ? path : PathStrings.join(directory, path);
  }
}
