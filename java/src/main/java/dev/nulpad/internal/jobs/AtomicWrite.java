package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.EPERM;

import dev.nulpad.internal.aliases.Aliases;
import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** {@code writeAtomically}: the access that the new file gets. Nobody may gain any by it. */
public final class AtomicWrite {
  private static final int MOST_LINKS = 40;

  private AtomicWrite() {}

  /** The path starts at {@code paths}. */
  public static void run(Engine engine, PathOps paths, NameCodec codec, String path, byte[] bytes)
      throws IOException {
    // Without a last name to make, what is wrong with the path is the error.
    Attributes old = paths.stat(path, false, !PathSplitter.name(path).isEmpty());
    if (old == null || old.isFile()) {
      paths.replace(path, bytes, old == null ? 0666 : old.mode(), old);
      return;
    }
    Job job = new Job(engine, paths, codec, 1, null);
    if (!old.isSymlink()) {
      // A device or a pipe, such as /dev/null, must not be replaced by a regular file.
      throw job.failure(old.isDirectory() ? EISDIR : EINVAL, path, null);
    }
    int mode;
    Attributes model = null;
    try {
      Attributes target = paths.stat(path, true, false);
      boolean isPrivate = isTargetPrivate(job.aliases, path);
      mode = target.mode() & (isPrivate ? 0700 : target.isFile() ? 0777 : 0666);
      model = target.isFile() && !isPrivate ? target : null;
    } catch (IOException failure) {
      boolean isHidden = job.is(failure, EACCES, EPERM);
      if (!isHidden && !job.is(failure, ENOENT, ENOTDIR, ELOOP, ENAMETOOLONG)) {
        throw job.withPaths(failure, path, null);
      }
      mode = isHidden ? 0600 : 0666;
    }
    paths.replace(path, bytes, mode, model);
  }

  /**
   * Whether a link's target, or a link on the way to it, is protected by a directory that not
   * everyone may search, and that is not above the link too. For example, a 0644 file in a 0700
   * directory is private.
   */
  private static boolean isTargetPrivate(Aliases aliases, String path) throws IOException {
    Node next = aliases.tracer.locate(path, false);
    List<Node> own = new ArrayList<>();
    for (Node above = next.parent(); above != null; above = above.parent()) {
      own.add(above);
    }
    for (int links = 0; links < MOST_LINKS && aliases.tracer.targetOf(next) != null; links++) {
      next =
          aliases.tracer.locate(next.parent(), aliases.tracer.targetOf(next), false, passed -> {});
      for (Node above = next.parent();
          above != null && !aliases.isAmong(above, own);
          above = above.parent()) {
        if (above.status == null || (above.status.mode() & 011) != 011) {
          return true;
        }
      }
    }
    // A way that cannot be seen to its end counts as private.
    return next.status == null || next.isSymlink();
  }
}
