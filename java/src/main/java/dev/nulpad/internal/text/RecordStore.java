package dev.nulpad.internal.text;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * C strings packed end to end in off-heap chunks. A record never moves or changes once an append
 * has returned, so native code may read it during later appends. Thread-safe.
 */
public class RecordStore {
  private static final int FIRST_CHUNK = 1024;

  /** The most that a {@code char} can index in units of 8 bytes. */
  private static final int LARGEST_CHUNK = 8 << Character.SIZE;

  private static final int MAX_SIZE = Integer.MAX_VALUE / Long.BYTES - 1;

  private final Supplier<Encoder> encoder;
  private final Codec codec;
  private final List<Chunk> chunks = new ArrayList<>();

  /** Memory with records up to {@code used}. An {@link Encoder} appends to it. */
  public static final class Chunk {
    public final ByteBuffer memory;
    public final long address;
    private final int firstIndex;

    /** Where each record starts, in units of 8 bytes. */
    public char[] starts = new char[0];

    public int count;
    public int used;

    Chunk(ByteBuffer memory, long address, int firstIndex) {
      this.memory = memory;
      this.address = address;
      this.firstIndex = firstIndex;
    }

    public void makeRoomForStarts(int more) {
      if (count + more > starts.length) {
        starts = Arrays.copyOf(starts, Math.max(count + more, 2 * count));
      }
    }

    /** Appends a record whose contents are still to be written, and returns their offset. */
    public int appendBlank(int length) {
      int record = used;
      Records.startRecord(memory, record, length);
      append(length);
      return record + Records.PREFIX;
    }

    /** Appends the record that has been written at {@code used}. */
    public void append(int length) {
      makeRoomForStarts(1);
      starts[count++] = (char) (used / 8);
      used += Records.size(length);
    }
  }

  /** The encoder is not asked for before the first append. */
  public RecordStore(Supplier<Encoder> encoder, Codec codec) {
    this.encoder = encoder;
    this.codec = codec;
  }

  public final synchronized int size() {
    return chunks.isEmpty() ? 0 : last().firstIndex + last().count;
  }

  public final synchronized Encoded get(int index) {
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
    return Encoded.at(
        chunk.memory, chunk.address, chunk.starts[index - chunk.firstIndex] * 8, true);
  }

  /** A string for a message. */
  public final String describe(int index) {
    return get(index).describe(codec);
  }

  /**
   * For native code: pairs of a first record's address and a count. The caller keeps this store
   * reachable.
   */
  public final synchronized long[] runs() {
    long[] runs = new long[2 * chunks.size()];
    for (int i = 0; i < chunks.size(); i++) {
      runs[2 * i] = chunks.get(i).address;
      runs[2 * i + 1] = chunks.get(i).count;
    }
    return runs;
  }

  /**
   * Appends every text or none. A refusal names the text's position in {@code list}, unless that
   * name is null.
   */
  public final synchronized void appendAll(List<String> texts, String list) throws Refusal {
    checkRoom(texts.size());
    int oldSize = size();
    int oldChunks = chunks.size();
    int oldUsed = oldChunks == 0 ? 0 : last().used;
    Encoder chosen = encoder.get();
    boolean isDone = false;
    try {
      for (int done = 0; done < texts.size(); done = size() - oldSize) {
        chosen.appendSome(texts, done, codec, this);
      }
      isDone = true;
    } catch (Refusal refusal) {
      throw list == null ? refusal : refusal.in(list, size() - oldSize);
    } finally {
      while (!isDone && chunks.size() > oldChunks) {
        chunks.remove(chunks.size() - 1);
      }
      if (!isDone && oldChunks > 0) {
        last().used = oldUsed;
        last().count = oldSize - last().firstIndex;
      }
    }
  }

  /** For an {@link Encoder}: appends a text of any length. */
  public void appendOne(String text, Encoder with) throws Refusal {
    int length = with.measure(text, codec);
    Chunk chunk = chunkWithRoom(Records.size(length));
    Block block = new Block(chunk.memory, chunk.address, null);
    with.fill(text, codec, block, chunk.appendBlank(length), length);
  }

  /** The caller has checked that it holds no NUL. */
  public final synchronized void append(Encoded string) {
    checkRoom(1);
    Chunk chunk = chunkWithRoom(Records.size(string.length()));
    string.copyTo(chunk.memory, chunk.appendBlank(string.length()));
  }

  /** A record larger than {@link #LARGEST_CHUNK} fills a chunk exactly, and so starts at 0. */
  public final Chunk chunkWithRoom(int bytes) {
    int capacity = FIRST_CHUNK;
    if (!chunks.isEmpty()) {
      Chunk full = last();
      if (full.memory.capacity() - full.used >= bytes) {
        return full;
      }
      full.starts = Arrays.copyOf(full.starts, full.count);
      capacity = (int) Math.min(2L * full.memory.capacity(), LARGEST_CHUNK);
    }
    ByteBuffer memory = allocate(Math.max(capacity, bytes));
    chunks.add(new Chunk(memory, encoder.get().addressOf(memory), size()));
    return last();
  }

  /** A chunk's memory, which need not be zeroed. */
  protected ByteBuffer allocate(int size) {
    return Records.allocate(size);
  }

  private Chunk last() {
    return chunks.get(chunks.size() - 1);
  }

  /** Throws unless that many more strings fit. */
  public final void checkRoom(int more) {
    if (more > MAX_SIZE - size()) {
      throw new IllegalArgumentException("A list holds at most " + MAX_SIZE + " strings");
    }
  }
}
