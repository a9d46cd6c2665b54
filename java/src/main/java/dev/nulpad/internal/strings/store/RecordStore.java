package dev.nulpad.internal.strings.store;

import dev.nulpad.internal.strings.Conversion;
import dev.nulpad.internal.strings.Encoder;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * C strings packed end to end in off-heap chunks. A record never moves or changes once an append
 * has returned, so native code may read it during later appends. Thread-safe.
 */
public final class RecordStore {
  private static final int FIRST_CHUNK = 1024;

  /** The most that a {@code char} can index in units of 8 bytes. */
  private static final int LARGEST_CHUNK = 8 << Character.SIZE;

  private static final int MAX_SIZE = Integer.MAX_VALUE / Long.BYTES - 1;

  private final NameCodec codec;
  private final List<Chunk> chunks = new ArrayList<>();

  private static final class Chunk {
    final Block block;
    final int firstIndex;

    /** Where each record starts, in units of 8 bytes. */
    char[] starts = new char[8];

    int count;

    Chunk(Block block, int firstIndex) {
      this.block = block;
      this.firstIndex = firstIndex;
    }

    /** Hands out the record that has been written at the block's free end. */
    void add(int length) {
      if (count == starts.length) {
        starts = Arrays.copyOf(starts, 2 * count + 8);
      }
      starts[count++] = (char) (block.take(Records.size(length)) / Long.BYTES);
    }
  }

  public RecordStore(NameCodec codec) {
    this.codec = codec;
  }

  public synchronized int size() {
    return chunks.isEmpty() ? 0 : last().firstIndex + last().count;
  }

  public synchronized RecordView get(int index) {
    Objects.checkIndex(index, size());
    int low = 0;
    for (int high = chunks.size() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (chunks.get(middle).firstIndex <= index) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    Chunk chunk = chunks.get(low);
    int record = chunk.starts[index - chunk.firstIndex] * Long.BYTES;
    return RecordView.at(chunk.block.bytes, chunk.block.address, record, true);
  }

  /** A string for a message. */
  public String describe(int index) {
    return get(index).describe(codec);
  }

  /**
   * For native code: pairs of a first record's address and a count. The caller keeps this store
   * reachable.
   */
  public synchronized long[] runs() {
    long[] runs = new long[2 * chunks.size()];
    for (int i = 0; i < chunks.size(); i++) {
      runs[2 * i] = chunks.get(i).block.address;
      runs[2 * i + 1] = chunks.get(i).count;
    }
    return runs;
  }

  /**
   * Appends every text or none. A refusal names the text's position in {@code list}, unless that
   * name is null.
   */
  public synchronized void appendAll(List<String> texts, String list) throws Refusal {
    checkRoom(texts.size());
    int oldSize = size();
    int oldChunks = chunks.size();
    int oldUsed = oldChunks == 0 ? 0 : last().block.used;
    Conversion how = Conversion.ofNames(codec);
    long chars = 0;
    boolean isDone = false;
    try {
      for (String text : texts) {
        append(text, how);
        chars += text.length();
      }
      isDone = true;
    } catch (Refusal refusal) {
      throw list == null ? refusal : refusal.in(list, size() - oldSize);
    } finally {
      while (!isDone && chunks.size() > oldChunks) {
        chunks.remove(chunks.size() - 1);
      }
      if (!isDone && oldChunks > 0) {
        last().block.used = oldUsed;
        last().count = oldSize - last().firstIndex;
      }
    }
    Route.count(texts.size(), chars);
  }

  private void append(String text, Conversion how) throws Refusal {
    if (text.length() <= Encoder.MOST_AT_ONCE) {
      Chunk chunk = chunkWithRoom(Encoder.roomFor(text));
      chunk.add(Encoder.write(chunk.block, text, how));
      return;
    }
    // Encoded first and then copied, to take only the memory that it needs.
    try (Workspace workspace = WorkspacePool.take()) {
      append(RecordView.inScratch(workspace, text, how));
    }
  }

  /** The caller has checked that it holds no NUL. */
  public synchronized void append(RecordView string) {
    checkRoom(1);
    Chunk chunk = chunkWithRoom(Records.size(string.length()));
    Records.startRecord(chunk.block.bytes, chunk.block.used, string.length());
    string.copyTo(chunk.block.bytes, chunk.block.used + Records.PREFIX);
    chunk.add(string.length());
  }

  /** A record larger than {@link #LARGEST_CHUNK} fills a chunk exactly, and so starts at 0. */
  private Chunk chunkWithRoom(int room) {
    int capacity = FIRST_CHUNK;
    if (!chunks.isEmpty()) {
      Chunk full = last();
      if (full.block.hasRoom(room)) {
        return full;
      }
      full.starts = Arrays.copyOf(full.starts, full.count);
      capacity = (int) Math.min(2L * full.block.size, LARGEST_CHUNK);
    }
    chunks.add(new Chunk(Block.collected(Math.max(capacity, room)), size()));
    return last();
  }

  private Chunk last() {
    return chunks.get(chunks.size() - 1);
  }

  /** Throws unless that many more strings fit. */
  public void checkRoom(int more) {
    if (more > MAX_SIZE - size()) {
      throw new IllegalArgumentException("A list holds at most " + MAX_SIZE + " strings");
    }
  }
}
