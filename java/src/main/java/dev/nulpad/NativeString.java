package dev.nulpad;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * Up to 1 GiB of bytes off the heap, with their length before them and NULs after. A path in this
 * form reaches the kernel with no copy and no scan.
 *
 * <pre>{@code
 * NativeString out = NativeString.of("build/out");
 * Stat stat = NativeFiles.utf8().stat(out.resolve(NativeString.of("app.jar")));
 * }</pre>
 *
 * <p>Instances are immutable and thread-safe. The memory belongs to the garbage collector and
 * counts as direct buffer memory. For many strings, {@link NativeStrings} is much cheaper.
 */
public final class NativeString implements Comparable<NativeString> {
  private final ByteBuffer memory;
  private final int start;
  private final int length;
  private final long address;
  private final boolean isCString;

  /** Views the record at offset {@code record} of {@code memory}, which is at {@code base}. */
  NativeString(ByteBuffer memory, long base, int record, boolean isCString) {
    this.memory = memory;
    this.start = record + Memory.PREFIX;
    this.length = memory.getInt(record);
    this.address = base + start;
    this.isCString = isCString;
  }

  /**
   * Encodes text as {@link Encoding#UTF_8}.
   *
   * @throws IllegalArgumentException as {@link #of(String, Encoding)} does
   */
  public static NativeString of(String text) {
    return of(text, Encoding.UTF_8);
  }

  /**
   * Encodes text.
   *
   * @throws IllegalArgumentException with the index, if the text holds a NUL or a character that
   *     the encoding cannot carry; or if the result would exceed 1 GiB
   */
  public static NativeString of(String text, Encoding encoding) {
    Objects.requireNonNull(text, "text");
    Objects.requireNonNull(encoding, "encoding");
    try (Frame frame = FramePool.acquire()) {
      int length = Transcoder.measure(frame, text, encoding, Refusal::asIllegalArgument);
      ByteBuffer memory = newRecord(length);
      long base = Memory.addressOf(memory);
      Transcoder.fill(frame, text, encoding, base + Memory.PREFIX, length);
      return new NativeString(memory, base, 0, true);
    }
  }

  /**
   * Copies counted bytes, which may hold NULs.
   *
   * @throws IllegalArgumentException if there are more than 1 GiB
   */
  public static NativeString ofBytes(byte[] bytes) {
    ByteBuffer memory = newRecord(bytes.length).put(Memory.PREFIX, bytes);
    // The copy is searched, because another thread could still change the array.
    int nul = 0;
    while (memory.get(Memory.PREFIX + nul) != 0) {
      nul++;
    }
    return new NativeString(memory, Memory.addressOf(memory), 0, nul == bytes.length);
  }

  private static ByteBuffer newRecord(long bytes) {
    int length = Transcoder.checkLength(bytes);
    return Memory.allocate(Memory.recordSize(length)).putInt(0, length);
  }

  /**
   * Joins this path and a child with one slash, without a Java string. As with {@link
   * java.nio.file.Path#resolve(java.nio.file.Path)}, an absolute child is the result by itself, and
   * an empty side gives the other. Nothing is normalised.
   *
   * @throws IllegalArgumentException if the result would exceed 1 GiB
   */
  public NativeString resolve(NativeString child) {
    if (child.length == 0) {
      return this;
    } else if (length == 0 || child.memory.get(child.start) == '/') {
      return child;
    }
    int childStart = memory.get(start + length - 1) == '/' ? length : length + 1;
    ByteBuffer joined = newRecord((long) childStart + child.length);
    copyTo(joined, Memory.PREFIX);
    joined.put(Memory.PREFIX + childStart - 1, (byte) '/');
    child.copyTo(joined, Memory.PREFIX + childStart);
    return new NativeString(joined, Memory.addressOf(joined), 0, isCString && child.isCString);
  }

  /** Returns the number of bytes, without the padding. */
  public int length() {
    return length;
  }

  /**
   * Returns whether the bytes hold no NUL. Only then does {@link #address} stand for all of them as
   * a C string.
   */
  public boolean isCString() {
    return isCString;
  }

  /** Returns a copy of the bytes. */
  public byte[] toBytes() {
    byte[] bytes = new byte[length];
    memory.get(start, bytes);
    return bytes;
  }

  /** Returns the text that the bytes stand for in {@code encoding}. No bytes are invalid. */
  public String decode(Encoding encoding) {
    return Transcoder.decode(toBytes(), Objects.requireNonNull(encoding, "encoding"));
  }

  /**
   * Returns the address of the first byte, as a {@code const char *}. The length is the 32-bit
   * integer before it. The address is valid while this string is reachable, so follow its last use
   * with {@link Reference#reachabilityFence}.
   */
  public long address() {
    return address;
  }

  /** Returns a read-only view of the bytes, which keeps the memory alive. Nothing is copied. */
  public ByteBuffer asByteBuffer() {
    return memory.slice(start, length).asReadOnlyBuffer();
  }

  /** Compares the bytes as unsigned numbers, as {@code memcmp} does. A prefix comes first. */
  @Override
  public int compareTo(NativeString other) {
    int index = memory.slice(start, length).mismatch(other.memory.slice(other.start, other.length));
    if (index < 0 || index == length || index == other.length) {
      return Integer.compare(length, other.length);
    }
    return Byte.compareUnsigned(memory.get(start + index), other.memory.get(other.start + index));
  }

  /** Returns whether {@code other} is a native string with the same bytes. */
  @Override
  public boolean equals(Object other) {
    return other instanceof NativeString string
        && length == string.length
        && compareTo(string) == 0;
  }

  /** Returns a hash of the bytes. */
  @Override
  public int hashCode() {
    return memory.slice(start, length).hashCode();
  }

  /** Returns the bytes decoded as {@link Encoding#UTF_8}. */
  @Override
  public String toString() {
    return decode(Encoding.UTF_8);
  }

  void copyTo(ByteBuffer target, int at) {
    target.put(at, memory, start, length);
  }

  /** This path as an operand of {@link Native}. The caller keeps this string reachable. */
  long operand(Encoding encoding) {
    if (length > Frame.MAX_UNITS) {
      return Frame.TOO_LONG;
    } else if (!isCString) {
      throw Refusal.ofNul(decode(encoding)).asInvalidPath();
    }
    return address - Memory.PREFIX;
  }

  /** This path for a message, in time that does not grow with its length. */
  String describe(Encoding encoding) {
    if (length <= Frame.MAX_UNITS) {
      return decode(encoding);
    }
    byte[] head = new byte[Failures.SHOWN_OF_OVERLONG_TEXT];
    memory.get(start, head);
    return Transcoder.decode(head, encoding) + "... (" + length + " bytes)";
  }
}
