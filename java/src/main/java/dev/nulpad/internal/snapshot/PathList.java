package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.paths.PathConverter;
import dev.nulpad.internal.strings.names.NameCodec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Collects paths, and spells out those below a directory only when they are asked for. Every entry
 * is added in a tracker's first answer, and few callers read that list. Thread-safe.
 */
public final class PathList {
  private final NameCodec codec;
  private final List<byte[]> paths = new ArrayList<>();
  private final List<Subtree> subtrees = new ArrayList<>();

  /** Null until it is asked for. */
  private List<String> sorted;

  private record Subtree(byte[] path, Folder folder) {}

  PathList(NameCodec codec) {
    this.codec = codec;
  }

  /** The path of an entry of the folder that is at {@code directory}. */
  static byte[] join(byte[] directory, Folder folder, int index) {
    int start = directory.length == 0 ? 0 : directory.length + 1;
    int length = folder.nameEnds[index] - folder.nameStart(index);
    byte[] path = Arrays.copyOf(directory, start + length);
    path[directory.length] = '/';
    System.arraycopy(folder.names, folder.nameStart(index), path, start, length);
    return path;
  }

  synchronized void add(byte[] path) {
    paths.add(path);
  }

  /** Adds all that is below a path. {@code folder} is null if that is not a directory. */
  synchronized void addBelow(byte[] path, Folder folder) {
    if (folder != null && folder.size() > 0) {
      subtrees.add(new Subtree(path, folder));
    }
  }

  public synchronized boolean isEmpty() {
    return sorted == null ? paths.isEmpty() && subtrees.isEmpty() : sorted.isEmpty();
  }

  public List<Path> sortedPaths() {
    return PathConverter.get().relativePaths(sorted(), codec);
  }

  /** Unmodifiable, and in the order of the paths' bytes. */
  public synchronized List<String> sorted() {
    if (sorted == null) {
      List<byte[]> all = new ArrayList<>(paths);
      // Level by level, which leaves long runs that are sorted already.
      List<Subtree> queue = new ArrayList<>(subtrees);
      for (int next = 0; next < queue.size(); next++) {
        Folder folder = queue.get(next).folder;
        for (int index = 0; index < folder.size(); index++) {
          byte[] path = join(queue.get(next).path, folder, index);
          all.add(path);
          if (folder.child(index) != null) {
            queue.add(new Subtree(path, folder.child(index)));
          }
        }
      }
      all.sort(Arrays::compareUnsigned);
      List<String> texts = new ArrayList<>(all.size());
      for (byte[] path : all) {
        texts.add(codec.decode(path));
      }
      sorted = Collections.unmodifiableList(texts);
      paths.clear();
      subtrees.clear();
    }
    return sorted;
  }
}
