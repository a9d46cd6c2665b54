package dev.nulpad.internal;

import java.io.IOException;
import java.util.List;

/** The calls on many paths and on whole trees. {@code NativeFiles} documents each. */
public interface BulkOps {
  /** Gives a column for each of the {@link Words}. */
  long[][] statAll(List<String> paths, boolean follow) throws IOException;

  long[][] statAll(RecordStore paths, boolean follow) throws IOException;

  void symlinkAll(List<String> targets, List<String> links) throws IOException;

  void symlinkAll(RecordStore targets, RecordStore links) throws IOException;

  Entries scan(String root, ScanRequest request) throws IOException;

  void walk(String root, ScanRequest request, Visitor visitor) throws IOException;

  /** {@code root} is not empty. */
  void deleteTree(String root, boolean keepRoot) throws IOException;

  // These three take CopyFlags.

  void copyFile(String from, String to, int flags) throws IOException;

  /** Only the glob of {@code filter} counts. */
  void copyTree(String from, String to, ScanRequest filter, int flags) throws IOException;

  void move(String from, String to, int flags) throws IOException;

  /** {@code root} is not empty. Returns how many entries were kept, made and removed. */
  long[] syncTree(String root, Plan plan) throws IOException;
}
