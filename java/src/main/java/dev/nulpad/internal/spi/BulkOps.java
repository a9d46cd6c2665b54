package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.strings.store.RecordStore;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.Refusal;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The calls on many paths and on whole trees. {@code NativeFiles} documents each. */
public interface BulkOps {
  AttributeTable statAll(List<String> paths, boolean follow) throws IOException;

  AttributeTable statAll(RecordStore paths, boolean follow) throws IOException;

  void symlinkAll(List<String> targets, List<String> links) throws IOException;

  void symlinkAll(RecordStore targets, RecordStore links) throws IOException;

  /** Of a directory it makes an empty one. The jobs package has refused what would lose a file. */
  void copyEntry(String from, String to, CopyFlags flags) throws IOException;

  /** Follows links. Unless it {@code isRead}, the directory need only be searchable. */
  Directory openDirectory(String path, boolean isRead) throws IOException;

  /** Follows links. A directory that is only searchable is opened too, but cannot be listed. */
  DirectoryReader openReader(String path) throws IOException;

  /** Refuses what the encoding cannot carry. An over-long path is left to fail as such. */
  static void refuseAny(List<String> paths, String list, Codec codec) {
    for (int index = 0; index < paths.size(); index++) {
      try {
        codec.measure(paths.get(index).length() > Names.MAX_UNITS ? "" : paths.get(index));
      } catch (Refusal refusal) {
        throw refusal.in(list, index).asInvalidPath();
      }
    }
  }

  /** Why no pipe, socket or device can be copied, or null if they can. */
  default @Nullable IOException refusalOfSpecialFiles() {
    return null;
  }
}
