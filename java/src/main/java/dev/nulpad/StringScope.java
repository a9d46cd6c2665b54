package dev.nulpad;

import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.scope.ScopeCalls;
import dev.nulpad.internal.scope.ScopeMemory;
import dev.nulpad.internal.scope.ThreadSlot;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.text.Codec;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns Java strings into C strings for a native call of your own, through JNI or FFM.
 *
 * <pre>{@code
 * try (StringScope strings = StringScope.open()) {
 *   bindText(statement, 1, strings.cString(name));
 * }
 * }</pre>
 *
 * <p>A string's address is a {@code const char *}. Its length in bytes is the 32-bit integer before
 * it, and at least one NUL follows it. A scope holds any number of strings of up to 1 GiB each, and
 * every address stays valid until {@link #close}.
 *
 * <p>A scope belongs to the thread that opened it. Use from another thread, or after {@code close},
 * throws {@link IllegalStateException}. Scopes are independent of each other, so they may nest and
 * close in any order. One that is never closed keeps its memory, since native code may still be
 * using it.
 */
public final class StringScope implements AutoCloseable {
  // Each open() makes a new object, so that a closed scope stays closed when its memory is reused.
  // The optimising compiler removes that object if it inlines every call on it. So the methods here
  // are short, none passes `this` to another class, and the work is behind ScopeCalls.

  private final Codec codec;

  // Both are null once the scope is closed.
  private @Nullable Thread owner;
  private @Nullable ScopeMemory memory;

  private StringScope(Codec codec, Thread owner, ScopeMemory memory) {
    this.codec = codec;
    this.owner = owner;
    this.memory = memory;
  }

  /** Opens a scope for {@link Encoding#UTF_8}. */
  public static StringScope open() {
    return open(Encoding.UTF_8);
  }

  /**
   * Opens a scope that encodes and decodes in {@code encoding}.
   *
   * @throws UnsupportedOperationException on the java.nio back end before JDK 22, if the module
   *     {@code jdk.unsupported} is missing or a security manager forbids its use
   */
  public static StringScope open(Encoding encoding) {
    Codec codec = Objects.requireNonNull(encoding, "encoding").codec();
    Engine engine = BackendChoice.engine();
    Thread thread = Thread.currentThread();
    ScopeMemory memory = ScopeCalls.open(ThreadSlot.of(thread), engine);
    return new StringScope(codec, thread, memory);
  }

  /**
   * Encodes text, and returns its address.
   *
   * @throws IllegalArgumentException with the index, if the text holds a NUL or a character that
   *     the encoding cannot carry; or if the result would exceed 1 GiB
   */
  public long cString(String text) {
    return ScopeCalls.put(memory(), text, codec, false);
  }

  /**
   * Encodes text that may hold NULs, and returns its address. Native code must take the length from
   * before that address, and not from {@code strlen}.
   *
   * @throws IllegalArgumentException with the index, if the text holds a character that the
   *     encoding cannot carry; or if the result would exceed 1 GiB
   */
  public long counted(String text) {
    return ScopeCalls.put(memory(), text, codec, true);
  }

  /**
   * Encodes each text as {@link #cString} does, and returns the address of a {@code char *[]} that
   * holds them and then {@code NULL}. The list is read once, through its iterator.
   *
   * @throws IllegalArgumentException with the text's position, as {@link #cString} does; or if the
   *     array would exceed 1 GiB
   */
  public long argv(List<String> texts) {
    return ScopeCalls.putAll(memory(), texts, codec);
  }

  /**
   * Returns the address of {@code capacity} bytes for native code to write to, aligned to 8. Like
   * those from {@code malloc}, they are not cleared and have no length before them.
   *
   * @throws IllegalArgumentException if {@code capacity} is negative or exceeds 1 GiB
   */
  public long buffer(int capacity) {
    return ScopeCalls.buffer(memory(), capacity);
  }

  /**
   * Returns the text that {@code length} bytes at {@code address} stand for. They may hold NULs,
   * and no bytes are invalid.
   *
   * @throws IllegalArgumentException if {@code length} is negative, or the bytes are not in memory
   *     that this scope has handed out
   */
  public String decode(long address, int length) {
    return ScopeCalls.decode(memory(), address, length, codec);
  }

  /**
   * Gives the memory back, after which no address from this scope may be used. Does nothing if the
   * scope is already closed.
   *
   * @throws IllegalStateException if the scope is open and belongs to another thread
   */
  @Override
  public void close() {
    // try-with-resources also calls this on a path that has never run. Before JDK 22, a method is
    // inlined there only if it has at most 6 bytes of code.
    release();
  }

  private void release() {
    if (owner != null) {
      ScopeMemory used = memory();
      owner = null;
      memory = null;
      ScopeCalls.close(used);
    }
  }

  @SuppressWarnings(
      "NullAway") // An open scope has memory, and a check would be more code to inline.
  private ScopeMemory memory() {
    if (owner != Thread.currentThread()) {
      throw ScopeCalls.notOpenHere(owner);
    }
    return memory;
  }
}
