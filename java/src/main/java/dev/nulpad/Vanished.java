package dev.nulpad;

import dev.nulpad.internal.ScanRequest;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells what was removed during a call from what failed. On NFS and FUSE, a directory that is
 * removed while open gives {@code ESTALE} or {@code ENOENT} to any call. A live one can be stale
 * too, so only a new lookup by name settles it.
 */
final class Vanished {
  /** A lookup is itself stale if a directory on its way goes just then. */
  private static final int MOST_LOOKUPS = 8;

  private final NativeFiles files;
  private final boolean readsIgnoreFiles;

  Vanished(NativeFiles files, ScanRequest request) {
    this.files = files;
    this.readsIgnoreFiles = request.has(ScanRequest.GITIGNORE);
  }

  /** The errors of a scan that are not explained so. */
  List<IOException> unexplained(List<IOException> errors) {
    List<IOException> rest = new ArrayList<>();
    for (IOException error : errors) {
      if (!explains(error)) {
        rest.add(error);
      }
    }
    return rest;
  }

  /** Whether all that an error kept out of a scan is gone. */
  boolean explains(IOException error) {
    if (!(error instanceof FileSystemException named)) {
      return false;
    }
    String path = named.getFile();
    // An ignore file that cannot be read hides its whole directory.
    if (readsIgnoreFiles && path.endsWith("/.gitignore")) {
      path = path.substring(0, path.lastIndexOf('/') + 1);
    }
    return explains(files, error, path);
  }

  /** The same for an error that kept out {@code hidden}, whichever file it names. */
  boolean explains(IOException error, String hidden) {
    return explains(files, error, hidden);
  }

  /** Whether the root of a delete that failed is gone. */
  static boolean explainsDelete(NativeFiles files, IOException error, String root) {
    // With these endings a dangling link or a file would look absent.
    int end = root.length();
    while (end > 1 && (root.charAt(end - 1) == '/' || root.startsWith("/.", end - 2))) {
      end--;
    }
    return explains(files, error, root.substring(0, end));
  }

  /** Whether a removal of {@code path} gives such an error, and it is gone. */
  private static boolean explains(NativeFiles files, IOException error, String path) {
    Errno errno = Errno.of(error);
    boolean mayBeGone = errno == Errno.ESTALE || errno == Errno.ENOENT;
    for (int lookup = 0; mayBeGone && lookup < MOST_LOOKUPS; lookup++) {
      try {
        return files.lstatOrNull(path) == null;
      } catch (IOException unknown) {
        mayBeGone = Errno.of(unknown) == Errno.ESTALE;
      }
    }
    return false;
  }
}
