package dev.nulpad.internal.spi;

import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.Refusal;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps of the calls on many paths and on whole trees. */
public interface BulkOps {
  /** {@code parent} ends in a slash, or is empty if it is not worth opening. */
  Siblings siblings(String parent);

  /** Throws for a path that no system call would take, without making one. */
  void checkPath(String path) throws IOException;

  /** Makes the missing directories above a path, with mode 0777. */
  void makeParents(String path) throws IOException;

  /** Of a directory it makes an empty one. The jobs package has refused what would lose a file. */
  void copyEntry(String from, String to, CopyFlags flags) throws IOException;

  /** Follows links. Unless it {@code isRead}, the directory need only be searchable. */
  Directory openDirectory(String path, boolean isRead) throws IOException;

  /** Follows links. A directory that is only searchable is opened too, but cannot be listed. */
  DirectoryReader openReader(String path) throws IOException;

  /** Refuses what the encoding cannot carry. An over-long path is left to fail as such. */
  static void refuseAny(List<String> paths, String list, Codec codec) {
    for (int index = 0; index < paths.size(); index++) {
      String path = paths.get(index);
      try {
        if (path.length() <= Names.MAX_UNITS && !isPlain(path)) {
          codec.measure(path);
        }
      } catch (Refusal refusal) {
        throw refusal.in(list, index).asInvalidPath();
      }
    }
  }

  /** Whether either encoding takes it. This is quicker than measuring it. */
  private static boolean isPlain(String path) {
    for (int index = 0; index < path.length(); index++) {
      if (path.charAt(index) > 0xFF) {
        return false;
      }
    }
    return path.indexOf(0) < 0;
  }

  /** Why no pipe, socket or device can be copied, or null if they can. */
  default @Nullable IOException refusalOfSpecialFiles() {
    return null;
  }
}
