package dev.nulpad;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/**
 * C strings packed end to end in off-heap chunks. A record never moves or changes once an append
 * has returned, so native code may read it during later appends. Otherwise not thread-safe.
 */
final class RecordStore {
  private static final int FIRST_CHUNK = 1024;

  /** The most that a {@code char} can index in units of 8 bytes. */
  private static final int LARGEST_CHUNK = 8 << Character.SIZE;

  /** Room beyond 3 bytes a character that lets the kernels take any text. */
  private static final int KERNEL_SLACK = 144;

  private static final int MAX_SIZE = Integer.MAX_VALUE / Long.BYTES - 1;

  private final List<Chunk> chunks = new ArrayList<>();
  private int size;

  private static final class Chunk {
    final ByteBuffer memory;
    final long address;
    final int firstIndex;
    char[] starts = new char[0];
    int count;
    int used;

    Chunk(int capacity, int firstIndex) {
      this.memory = Memory.allocate(capacity);
      this.address = Memory.addressOf(memory);
      this.firstIndex = firstIndex;
    }

    void makeRoomForStarts(int more) {
      if (count + more > starts.length) {
        starts = Arrays.copyOf(starts, Math.max(count + more, 2 * count));
      }
    }
  }

  int size() {
    return size;
  }

  NativeString get(int index) {
    Objects.checkIndex(index, size);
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
    return new NativeString(
        chunk.memory, chunk.address, chunk.starts[index - chunk.firstIndex] * 8, true);
  }

  /**
   * For native code: pairs of a first record's address and a count. The caller keeps this store
   * reachable.
   */
  long[] runs() {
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
  void appendAll(
      String[] texts, Encoding encoding, String list, Function<Refusal, RuntimeException> refuse) {
    checkRoom(texts.length);
    int oldSize = size;
    int oldChunks = chunks.size();
    int oldUsed = oldChunks == 0 ? 0 : last().used;
    Function<Refusal, RuntimeException> refuseNext =
        refusal -> refuse.apply(list == null ? refusal : refusal.in(list, size - oldSize));
    try (Frame frame = FramePool.acquire()) {
      while (size - oldSize < texts.length) {
        appendSome(frame, texts, size - oldSize, encoding, refuseNext);
      }
    } catch (RuntimeException | Error failure) {
      while (chunks.size() > oldChunks) {
        chunks.remove(chunks.size() - 1);
      }
      if (oldChunks > 0) {
        last().used = oldUsed;
        last().count = oldSize - last().firstIndex;
      }
      size = oldSize;
      throw failure;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private void appendSome(
      Frame frame,
      String[] texts,
      int from,
      Encoding encoding,
      Function<Refusal, RuntimeException> refuse) {
    String first = texts[from];
    if (first.length() > Frame.MAX_UNITS) {
      int length = Transcoder.measure(frame, first, encoding, refuse);
      int contents = appendBlank(length);
      Transcoder.fill(frame, first, encoding, last().address + contents, length);
      return;
    }
    Chunk chunk = chunkWithRoom(3 * first.length() + KERNEL_SLACK);
    int staged = frame.stageBatch(texts, from);
    chunk.makeRoomForStarts(staged);
    long status =
        frame.encodeBatch(staged, encoding, chunk.address, chunk.used, chunk.memory.capacity());
    int done = frame.batchDone();
    frame.batchStarts(chunk.starts, chunk.count);
    chunk.used = frame.batchUsed();
    chunk.count += done;
    size += done;
    if (status < 0) {
      throw refuse.apply(Failures.refusal(status, texts[from + done], 0));
    }
  }

  /** The caller has checked that it holds no NUL. */
  void append(NativeString string) {
    checkRoom(1);
    int contents = appendBlank(string.length());
    string.copyTo(last().memory, contents);
  }

  /** Appends a record whose contents are still to be written, and returns their offset. */
  private int appendBlank(int length) {
    Chunk chunk = chunkWithRoom(Memory.recordSize(length));
    chunk.makeRoomForStarts(1);
    int record = chunk.used;
    Memory.frameRecord(chunk.memory, record, length);
    chunk.starts[chunk.count++] = (char) (record / 8);
    chunk.used += Memory.recordSize(length);
    size++;
    return record + Memory.PREFIX;
  }

  /** A record larger than {@link #LARGEST_CHUNK} fills a chunk exactly, and so starts at 0. */
  private Chunk chunkWithRoom(int bytes) {
    int capacity = FIRST_CHUNK;
    if (!chunks.isEmpty()) {
      Chunk full = last();
      if (full.memory.capacity() - full.used >= bytes) {
        return full;
      }
      full.starts = Arrays.copyOf(full.starts, full.count);
      capacity = (int) Math.min(2L * full.memory.capacity(), LARGEST_CHUNK);
    }
    chunks.add(new Chunk(Math.max(capacity, bytes), size));
    return last();
  }

  private Chunk last() {
    return chunks.get(chunks.size() - 1);
  }

  private void checkRoom(int more) {
    if (more > MAX_SIZE - size) {
      throw new IllegalArgumentException("A list holds at most " + MAX_SIZE + " strings");
    }
  }

  /** A copy of a caller's collection that no other thread can change. */
  static String[] snapshot(Collection<String> texts, String list) {
    Object[] given = texts.toArray();
    String[] copy = Arrays.copyOf(given, given.length, String[].class);
    for (int i = 0; i < copy.length; i++) {
      if (copy[i] == null) {
        throw new NullPointerException(list + "[" + i + "] is null");
      }
    }
    return copy;
  }
}
