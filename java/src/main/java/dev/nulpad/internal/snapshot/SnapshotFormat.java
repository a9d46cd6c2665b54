package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The stored form of a state, which docs/changes.md defines. Every later release must read it.
 *
 * <p>The reader accepts only what the writer can write. It allocates for an entry only after it has
 * read it, so a false count costs nothing.
 */
public final class SnapshotFormat {
  /** "NULPADSN" */
  private static final long MAGIC = 0x4E55_4C50_4144_534EL;

  private static final int VERSION = 1;
  private static final int HEADER = 8 + 4 + 1 + 8;
  private static final int CHECKSUM = 4;

  // The flags of the header.
  private static final int HAS_DIGESTS = 1;
  private static final int LATIN1 = 2;

  // The flags of a file or a link.
  private static final int RACY = 1;
  private static final int HAS_CONTENT = 2;

  private final ByteBuffer in;
  private final boolean hasDigests;
  private final FolderBuilder builder = new FolderBuilder();
  private final long[] row = new long[Folder.WORDS];

  private SnapshotFormat(ByteBuffer in, boolean hasDigests) {
    this.in = in;
    this.hasDigests = hasDigests;
  }

  public static byte[] write(TreeState state) {
    List<Folder> folders = new ArrayList<>(List.of(state.root()));
    long length = HEADER + CHECKSUM;
    for (int next = 0; next < folders.size(); next++) {
      Folder folder = folders.get(next);
      length += 4 + 4L * folder.size() + folder.names.length;
      for (int index = 0; index < folder.size(); index++) {
        length += hasAttributes(folder.kind(index)) ? 4 * Long.BYTES + 1 : 0;
        length += folder.content(index) != null ? 4 + folder.content(index).length : 0;
        if (folder.child(index) != null) {
          folders.add(folder.child(index));
        }
      }
    }
    if (length > Integer.MAX_VALUE - 8) {
      throw new OutOfMemoryError("No array can hold a snapshot of " + length + " bytes");
    }
    ByteBuffer out = ByteBuffer.allocate((int) length).putLong(MAGIC).putInt(VERSION);
    out.put(
        (byte) ((state.hasDigests() ? HAS_DIGESTS : 0) | (state.codec().isLatin1() ? LATIN1 : 0)));
    out.putLong(state.takenAt());
    for (Folder folder : folders) {
      out.putInt(folder.size());
      for (int index = 0; index < folder.size(); index++) {
        writeEntry(folder, index, out);
      }
    }
    return out.putInt(checksum(out.array())).array();
  }

  private static void writeEntry(Folder folder, int index, ByteBuffer out) {
    int start = folder.nameStart(index);
    int length = folder.nameEnds[index] - start;
    out.putChar((char) length).put(folder.names, start, length).putChar((char) folder.mode(index));
    if (hasAttributes(folder.kind(index))) {
      for (int word = Folder.SIZE; word < Folder.WORDS; word++) {
        out.putLong(folder.rows[index * Folder.WORDS + word]);
      }
      byte[] content = folder.content(index);
      out.put((byte) ((folder.isRacy(index) ? RACY : 0) | (content != null ? HAS_CONTENT : 0)));
      if (content != null) {
        out.putInt(content.length).put(content);
      }
    }
  }

  /** Whether the first eight bytes, or as many as there are, are those of a snapshot. */
  public static boolean startsLikeOne(byte[] bytes) {
    int length = Math.min(bytes.length, Long.BYTES);
    byte[] magic = ByteBuffer.allocate(Long.BYTES).putLong(MAGIC).array();
    return Arrays.equals(bytes, 0, length, magic, 0, length);
  }

  public static TreeState read(byte[] bytes) throws IOException {
    if (!startsLikeOne(bytes)) {
      throw new IOException("These bytes are not a nulpad snapshot");
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      in.getLong();
      // Before the checksum, which a later version may do differently.
      long version = Integer.toUnsignedLong(in.getInt());
      if (version > VERSION) {
        throw new IOException(
            "The snapshot has format version " + version + ", which needs a newer nulpad");
      }
      require(version == VERSION, "its version is 0");
      require(bytes.length >= HEADER + CHECKSUM, "it is cut short");
      int end = bytes.length - CHECKSUM;
      require(in.getInt(end) == checksum(bytes), "it is cut short, or its checksum is wrong");
      int flags = in.limit(end).get();
      require((flags & ~(HAS_DIGESTS | LATIN1)) == 0, "it has an unknown flag");
      long takenAt = in.getLong();
      boolean hasDigests = (flags & HAS_DIGESTS) != 0;
      Folder root = new SnapshotFormat(in, hasDigests).readFolders();
      require(!in.hasRemaining(), "bytes follow its last directory");
      return new TreeState(
          root, hasDigests, (flags & LATIN1) != 0 ? NameCodec.LATIN_1 : NameCodec.UTF_8, takenAt);
    } catch (BufferUnderflowException cut) {
      throw damaged("it is cut short");
    }
  }

  private Folder readFolders() throws IOException {
    Folder root = readFolder();
    Deque<Folder> parents = new ArrayDeque<>(List.of(root));
    while (!parents.isEmpty()) {
      Folder parent = parents.remove();
      for (int index = 0; parent.children != null && index < parent.size(); index++) {
        if (parent.child(index) != null) {
          parent.setChild(index, readFolder());
          parents.add(parent.child(index));
        }
      }
    }
    return root;
  }

  private Folder readFolder() throws IOException {
    byte[] bytes = in.array();
    int previousStart = 0;
    int previousEnd = 0;
    for (long left = Integer.toUnsignedLong(in.getInt()); left > 0; left--) {
      int start = skip(in.getChar());
      int end = in.position();
      require(isName(bytes, start, end), "an entry has a name that no file can have");
      require(
          Arrays.compareUnsigned(bytes, previousStart, previousEnd, bytes, start, end) < 0,
          "its names are out of order");
      Arrays.fill(row, 0);
      row[Folder.MODE] = in.getChar();
      int kind = Math.toIntExact(row[Folder.MODE] >> 12);
      byte[] content = hasAttributes(kind) ? readAttributes(kind) : null;
      builder.add(
          bytes, start, end, row, 0, kind == FileKinds.DIRECTORY ? Folder.EMPTY : null, content);
      previousStart = start;
      previousEnd = end;
    }
    return builder.build();
  }

  /** Fills the row, and returns the content or null. */
  private byte[] readAttributes(int kind) throws IOException {
    for (int word = Folder.SIZE; word < Folder.WORDS; word++) {
      row[word] = in.getLong();
    }
    int flags = in.get();
    require((flags & ~(RACY | HAS_CONTENT)) == 0, "an entry has an unknown flag");
    if ((flags & RACY) != 0) {
      row[Folder.MODE] |= Folder.RACY;
    } else {
      boolean needsContent = hasDigests || kind == FileKinds.SYMLINK;
      require(needsContent == (flags == HAS_CONTENT), "an entry's content is missing or unwanted");
    }
    if ((flags & HAS_CONTENT) == 0) {
      return null;
    }
    int length = in.getInt();
    require(
        kind == FileKinds.SYMLINK || length == TreeDigest.LENGTH, "a digest has the wrong length");
    int start = skip(length);
    return Arrays.copyOfRange(in.array(), start, start + length);
  }

  /** Returns where the skipped bytes start. */
  private int skip(int length) throws IOException {
    require(length >= 0 && length <= in.remaining(), "it is cut short");
    int start = in.position();
    in.position(start + length);
    return start;
  }

  /** A caller may delete what is reported as removed, so no path may lead out of the tree. */
  private static boolean isName(byte[] bytes, int start, int end) {
    for (int at = start; at < end; at++) {
      if (bytes[at] == '/' || bytes[at] == 0) {
        return false;
      }
    }
    return end > start && !(end - start <= 2 && bytes[start] == '.' && bytes[end - 1] == '.');
  }

  private static boolean hasAttributes(int kind) {
    return kind == FileKinds.FILE || kind == FileKinds.SYMLINK;
  }

  /** Of all but the last four bytes. */
  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - CHECKSUM);
    return (int) crc.getValue();
  }

  private static void require(boolean holds, String otherwise) throws IOException {
    if (!holds) {
      throw damaged(otherwise);
    }
  }

  private static IOException damaged(String why) {
    return new IOException("The snapshot is damaged: " + why);
  }
}
