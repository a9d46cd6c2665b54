package dev.nulpad.internal.git;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.BitSet;

/** Parses one index file, an entry at a time. The format is in gitformat-index(5). */
final class IndexFile {
  static final int LONGEST_PATH = 32 << 10;

  // The types of entry, which are the top four bits of a mode.
  static final int SPARSE_DIRECTORY = 4;
  static final int SUBMODULE = 14;
  static final int FILE = 8;
  private static final int SYMLINK = 10;

  private static final int STAT_BYTES = 40;
  private static final int MODE_OFFSET = 26;
  private static final int HAS_EXTENDED_FLAGS = 0x4000;
  private static final int SKIP_WORKTREE_AND_INTENT_TO_ADD = 0x6000;
  private static final int LENGTH_MASK = 0xFFF;

  /** No file within the size limit has more. It bounds the bitmaps of a split index. */
  private static final int MOST_ENTRIES = 1 << 24;

  /** The current entry's path, which is empty if it replaces an entry of a shared index. */
  final byte[] path;

  int pathLength;
  int type;

  private final IndexInput input;
  private final long version;
  private long entriesLeft;

  /** How a split index differs from its shared one, by the positions of the entries in that. */
  record Split(byte[] sharedChecksum, BitSet deleted, BitSet replaced) {}

  IndexFile(IndexInput input) throws IOException, BadIndex {
    this.input = input;
    if (!NameCodec.LATIN_1.decode(input.bytes(4)).equals("DIRC")) {
      throw BadIndex.damaged("it does not start with DIRC");
    }
    version = input.number();
    if (version < 2 || version > 4) {
      throw BadIndex.unknown("version " + version);
    }
    entriesLeft = input.number();
    path = new byte[(int) Math.min(LONGEST_PATH, input.remaining())];
  }

  /** Moves to the next entry, if there is one. */
  boolean next() throws IOException, BadIndex {
    if (entriesLeft == 0) {
      return false;
    }
    entriesLeft--;
    int fixed = STAT_BYTES + input.hashLength + 2;
    int start = input.take(fixed);
    type = input.shortAt(start + MODE_OFFSET) >> 12;
    int flags = input.shortAt(start + fixed - 2);
    if ((flags & HAS_EXTENDED_FLAGS) != 0) {
      fixed += 2;
      int extended = input.shortAt(input.take(2));
      if ((extended & ~SKIP_WORKTREE_AND_INTENT_TO_ADD) != 0) {
        throw BadIndex.unknown("entry flags 0x" + Integer.toHexString(extended));
      }
    }
    int kept = version == 4 ? pathLength - droppedBytes() : 0;
    int stated = flags & LENGTH_MASK;
    pathLength = stated < LENGTH_MASK ? stated : kept + lengthUpToNul();
    if (pathLength > LONGEST_PATH) {
      throw BadIndex.tooLarge("a path of over " + LONGEST_PATH + " bytes");
    }
    int added = pathLength - kept;
    int ending = version == 4 ? 1 : 8 - (fixed + added) % 8;
    int at = added < 0 || pathLength < stated ? -1 : input.take(added + ending);
    if (at < 0 || input.window[at + added] != 0) {
      throw BadIndex.damaged("a path does not have its stated length");
    } else if (type != FILE && type != SYMLINK && type != SUBMODULE && type != SPARSE_DIRECTORY) {
      throw BadIndex.damaged("an entry has no valid mode");
    }
    System.arraycopy(input.window, at, path, kept, added);
    return true;
  }

  /** Version 4 spells a path as the one before it, less this many bytes, plus a new ending. */
  private int droppedBytes() throws IOException, BadIndex {
    int count = -1;
    for (int next = 0x80; next >= 0x80; ) {
      next = input.window[input.take(1)] & 0xFF;
      count = count + 1 << 7 | next & 0x7F;
      if (count > pathLength) {
        throw BadIndex.damaged("a path drops more than the one before it has");
      }
    }
    return count;
  }

  private int lengthUpToNul() throws IOException, BadIndex {
    input.want(LONGEST_PATH + 1);
    int end = input.position;
    while (end < input.limit && input.window[end] != 0) {
      end++;
    }
    return end - input.position;
  }

  /** Reads the extensions that follow the last entry. Null unless the index is split. */
  Split extensions() throws IOException, BadIndex {
    Split split = null;
    while (input.remaining() > 0) {
      String name = NameCodec.LATIN_1.decode(input.bytes(4));
      long size = input.number();
      long end = input.parsed() + size;
      if (size > input.remaining()) {
        throw IndexInput.endsEarly();
      } else if (name.equals("link")) {
        byte[] shared = input.bytes(input.hashLength);
        boolean hasBitmaps = input.parsed() < end;
        BitSet deleted = hasBitmaps ? bitmap() : new BitSet();
        BitSet replaced = hasBitmaps ? bitmap() : new BitSet();
        if (input.parsed() != end) {
          throw BadIndex.damaged("its link extension does not have its stated length");
        }
        split = IndexInput.isZero(shared) ? null : new Split(shared, deleted, replaced);
      } else if (name.equals("sdir") || name.charAt(0) >= 'A' && name.charAt(0) <= 'Z') {
        // A capital marks an extension as optional, and sdir only announces sparse directories.
        input.skip(size);
      } else {
        throw BadIndex.unknown("extension '" + Escapes.printable(name) + "'");
      }
    }
    return split;
  }

  /**
   * Reads an EWAH bitmap. Each marker word has a bit, in 32 bits how many words are filled with
   * that, and in 31 bits how many literal words follow.
   */
  private BitSet bitmap() throws IOException, BadIndex {
    input.number();
    BitSet bits = new BitSet();
    long position = 0;
    for (long wordsLeft = input.number(); wordsLeft > 0; ) {
      long marker = input.number() << 32 | input.number();
      long filled = Long.SIZE * (marker >>> 1 & 0xFFFFFFFFL);
      long literals = marker >>> 33;
      wordsLeft -= 1 + literals;
      if (wordsLeft < 0 || position + filled + Long.SIZE * literals > MOST_ENTRIES) {
        throw BadIndex.damaged("a bitmap of its link extension is too long");
      }
      bits.set((int) position, (int) (position + filled), (marker & 1) != 0);
      for (position += filled; literals > 0; literals--, position += Long.SIZE) {
        for (long word = input.number() << 32 | input.number(); word != 0; word &= word - 1) {
          bits.set((int) position + Long.numberOfTrailingZeros(word));
        }
      }
    }
    input.number();
    return bits;
  }
}
