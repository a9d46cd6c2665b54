package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.strings.store.RecordStore;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The calls on many paths and on whole trees. {@code NativeFiles} documents each. */
public interface BulkOps {
  AttributeTable statAll(List<String> paths, boolean follow) throws IOException;

  AttributeTable statAll(RecordStore paths, boolean follow) throws IOException;

  void symlinkAll(List<String> targets, List<String> links) throws IOException;

  void symlinkAll(RecordStore targets, RecordStore links) throws IOException;

  Entries scan(String root, ScanRequest request) throws IOException;

  void walk(String root, ScanRequest request, Visitor visitor) throws IOException;

  /** Of a directory it makes an empty one. The jobs package has refused what would lose a file. */
  void copyEntry(String from, String to, CopyFlags flags) throws IOException;

  /** Follows links. Unless it {@code isRead}, the directory need only be searchable. */
  Directory openDirectory(String path, boolean isRead) throws IOException;

  /** Why no pipe, socket or device can be copied, or null if they can. */
  default @Nullable IOException refusalOfSpecialFiles() {
    return null;
  }
}
