package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.PackedLayout;
import dev.nulpad.internal.model.SyncReport;
import dev.nulpad.internal.strings.store.RecordStore;
import java.io.IOException;
import java.util.List;

/** The calls on many paths and on whole trees. {@code NativeFiles} documents each. */
public interface BulkOps {
  AttributeTable statAll(List<String> paths, boolean follow) throws IOException;

  AttributeTable statAll(RecordStore paths, boolean follow) throws IOException;

  void symlinkAll(List<String> targets, List<String> links) throws IOException;

  void symlinkAll(RecordStore targets, RecordStore links) throws IOException;

  Entries scan(String root, ScanRequest request) throws IOException;

  void walk(String root, ScanRequest request, Visitor visitor) throws IOException;

  // The rest only write. The jobs package has refused what would lose a file, and no root ends in a
  // slash.

  /** A link at {@code root} is removed, or with {@code keepRoot} refused. */
  void deleteTree(String root, boolean keepRoot) throws IOException;

  /** Of a directory it makes an empty one. */
  void copyEntry(String from, String to, CopyFlags flags) throws IOException;

  /**
   * Copies the entries of {@code packed}, whose kinds are {@code FileKinds}. One with an argument
   * becomes a hard link to that path where it can.
   *
   * @param accessTimes each node's before the scan, in nanoseconds, if attributes are copied
   */
  void copyTree(String from, String to, PackedLayout packed, long[] accessTimes, CopyFlags flags)
      throws IOException;

  /** {@code fileMode} is what a new file is expected to get. */
  SyncReport syncTree(String root, PackedLayout packed, int fileMode) throws IOException;
}
