package dev.nulpad.internal.git;

import dev.nulpad.internal.pattern.TrackedPaths;
import dev.nulpad.internal.spi.OpenFile;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;

/** Finds the tracked paths in an index, and in the shared index that it may be split from. */
final class IndexReader {
  private final OpenFile file;
  private final Neighbours neighbours;
  private final int hashLength;

  /** Null until the file is known to have room for a checksum. */
  private IndexInput input;

  /** The files beside an index. */
  interface Neighbours {
    /** Null if there is none of that name. */
    OpenFile open(String name) throws IOException;
  }

  private IndexReader(OpenFile file, Neighbours neighbours, int hashLength) {
    this.file = file;
    this.neighbours = neighbours;
    this.hashLength = hashLength;
  }

  /**
   * An index does not name its hash function, but it parses with only one of the two. If it parses
   * with neither, the one that got further knows the cause.
   */
  static TrackedPaths read(OpenFile file, Neighbours neighbours) throws IOException, BadIndex {
    IndexReader sha1 = new IndexReader(file, neighbours, IndexInput.SHA_1);
    IndexReader sha256 = new IndexReader(file, neighbours, IndexInput.SHA_256);
    try {
      return sha1.read();
    } catch (BadIndex first) {
      try {
        return sha256.read();
      } catch (BadIndex second) {
        throw sha256.parsed() > sha1.parsed() + IndexInput.SHA_256 ? second : first;
      }
    }
  }

  private long parsed() {
    return input == null ? 0 : input.parsed();
  }

  private TrackedPaths read() throws IOException, BadIndex {
    input = new IndexInput(file, hashLength);
    IndexFile index = new IndexFile(input);
    TrackedPathsBuilder paths = new TrackedPathsBuilder();
    boolean more = index.next();
    boolean replacesSome = more && index.pathLength == 0;
    while (more && index.pathLength == 0) {
      more = index.next();
    }
    for (; more; more = index.next()) {
      paths.add(index.path, index.pathLength, index.type);
    }
    IndexFile.Split split = index.extensions();
    input.finish();
    if (split == null && replacesSome) {
      throw BadIndex.damaged("a path is empty");
    } else if (split == null) {
      return paths.build();
    }
    String name = "sharedindex." + HexFormat.of().formatHex(split.sharedChecksum());
    OpenFile shared = neighbours.open(name);
    if (shared == null) {
      throw BadIndex.damaged(name + " is missing");
    }
    try {
      return merge(split, new IndexInput(shared, hashLength));
    } finally {
      shared.close();
    }
  }

  /** A split index has an entry for each that it replaces, and then those that it adds. */
  private TrackedPaths merge(IndexFile.Split split, IndexInput sharedInput)
      throws IOException, BadIndex {
    IndexFile own = new IndexFile(new IndexInput(file, hashLength));
    BitSet submodules = new BitSet();
    boolean more = own.next();
    for (int at = -1; (at = split.replaced().nextSetBit(at + 1)) >= 0; more = own.next()) {
      if (!more || own.pathLength > 0) {
        throw BadIndex.damaged("it lacks an entry that replaces a shared one");
      }
      submodules.set(at, own.type == IndexFile.SUBMODULE);
    }
    IndexFile shared = new IndexFile(sharedInput);
    TrackedPathsBuilder paths = new TrackedPathsBuilder();
    int position = 0;
    for (; shared.next(); position++) {
      for (; more && !comesAfter(own, shared); more = own.next()) {
        paths.add(own.path, own.pathLength, own.type);
      }
      int replacement = submodules.get(position) ? IndexFile.SUBMODULE : IndexFile.FILE;
      if (!split.deleted().get(position)) {
        int type = split.replaced().get(position) ? replacement : shared.type;
        paths.add(shared.path, shared.pathLength, type);
      }
    }
    for (; more; more = own.next()) {
      paths.add(own.path, own.pathLength, own.type);
    }
    if (shared.extensions() != null
        || !Arrays.equals(sharedInput.finish(), split.sharedChecksum())
        || Math.max(split.deleted().length(), split.replaced().length()) > position) {
      throw BadIndex.damaged("its shared index does not belong to it");
    }
    return paths.build();
  }

  private static boolean comesAfter(IndexFile one, IndexFile other) {
    return Arrays.compareUnsigned(one.path, 0, one.pathLength, other.path, 0, other.pathLength) > 0;
  }
}
