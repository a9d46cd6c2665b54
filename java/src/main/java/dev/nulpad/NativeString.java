package dev.nulpad;

import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import dev.nulpad.internal.strings.store.RecordView;
import dev.nulpad.internal.strings.store.Slab;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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
 * counts as direct buffer memory. Short strings share blocks of 4 KiB, and one string keeps its
 * block alive. {@link NativeStrings} holds many strings with no object for each, and {@link
 * StringScope} is faster for strings that one native call needs.
 */
public final class NativeString implements Comparable<NativeString> {
  final RecordView encoded;

  NativeString(RecordView encoded) {
    this.encoded = encoded;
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
    NameCodec codec = Objects.requireNonNull(encoding, "encoding").codec();
    try {
      return new NativeString(Slab.encode(text, codec));
    } catch (Refusal refusal) {
      throw refusal.asIllegalArgument();
    }
  }

  /**
   * Copies counted bytes, which may hold NULs.
   *
   * @throws IllegalArgumentException if there are more than 1 GiB
   */
  public static NativeString ofBytes(byte[] bytes) {
    RecordView copy = Slab.blank(bytes.length);
    copy.memory().put(copy.start(), bytes);
    // The copy is searched, because another thread could still change the array.
    int nul = 0;
    while (copy.memory().get(copy.start() + nul) != 0) {
      nul++;
    }
    return new NativeString(copy.withCString(nul == bytes.length));
  }

  /**
   * Joins this path and a child with one slash, without a Java string. As with {@link
   * java.nio.file.Path#resolve(java.nio.file.Path)}, an absolute child is the result by itself, and
   * an empty side gives the other. Nothing is normalised.
   *
   * @throws IllegalArgumentException if the result would exceed 1 GiB
   */
  public NativeString resolve(NativeString child) {
    if (child.length() == 0) {
      return this;
    } else if (length() == 0 || child.byteAt(0) == '/') {
      return child;
    }
    int childStart = byteAt(length() - 1) == '/' ? length() : length() + 1;
    RecordView joined = Slab.blank((long) childStart + child.length());
    encoded.copyTo(joined.memory(), joined.start());
    joined.memory().put(joined.start() + childStart - 1, (byte) '/');
    child.encoded.copyTo(joined.memory(), joined.start() + childStart);
    return new NativeString(joined.withCString(isCString() && child.isCString()));
  }

  /** Returns the number of bytes, without the padding. */
  public int length() {
    return encoded.length();
  }

  /**
   * Returns whether the bytes hold no NUL. Only then does {@link #address} stand for all of them as
   * a C string.
   */
  public boolean isCString() {
    return encoded.isCString();
  }

  /** Returns a copy of the bytes. */
  public byte[] toBytes() {
    return encoded.toBytes();
  }

  /** Returns the text that the bytes stand for in {@code encoding}. No bytes are invalid. */
  public String decode(Encoding encoding) {
    return encoded.decode(Objects.requireNonNull(encoding, "encoding").codec());
  }

  /**
   * Returns the address of the first byte, as a {@code const char *}. The length is the 32-bit
   * integer before it. The address is valid while this string is reachable, so follow its last use
   * with {@link Reference#reachabilityFence}.
   *
   * @throws UnsupportedOperationException as {@link StringScope#text()} does
   */
  public long address() {
    return Records.requireAddress(encoded.address());
  }

  /** Returns a read-only view of the bytes, which keeps the memory alive. Nothing is copied. */
  public ByteBuffer asByteBuffer() {
    return encoded.slice().asReadOnlyBuffer();
  }

  /** Compares the bytes as unsigned numbers, as {@code memcmp} does. A prefix comes first. */
  @Override
  public int compareTo(NativeString other) {
    int index = encoded.slice().mismatch(other.encoded.slice());
    if (index < 0 || index == length() || index == other.length()) {
      return Integer.compare(length(), other.length());
    }
    return Byte.compareUnsigned(byteAt(index), other.byteAt(index));
  }

  /** Returns whether {@code other} is a native string with the same bytes. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NativeString string
        && length() == string.length()
        && compareTo(string) == 0;
  }

  /** Returns a hash of the bytes. */
  @Override
  public int hashCode() {
    return encoded.slice().hashCode();
  }

  /** Returns the bytes decoded as {@link Encoding#UTF_8}. */
  @Override
  public String toString() {
    return decode(Encoding.UTF_8);
  }

  private byte byteAt(int index) {
    return encoded.memory().get(encoded.start() + index);
  }
}
