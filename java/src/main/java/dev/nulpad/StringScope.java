package dev.nulpad;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.strings.Addresses;
import dev.nulpad.internal.strings.Argv;
import dev.nulpad.internal.strings.Conversion;
import dev.nulpad.internal.strings.Encoder;
import dev.nulpad.internal.strings.Offsets;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns Java strings into C strings for a native call of your own, through JNI or FFM.
 *
 * <pre>{@code
 * try (StringScope strings = StringScope.text()) {
 *   bindText(statement, 1, strings.cString(name));
 * }
 * }</pre>
 *
 * <p>A scope from {@link #text()} gives the bytes of {@link String#getBytes(Charset)}, and reads as
 * {@code new String} does. So its bytes are always well-formed: in UTF-8 a lone surrogate becomes
 * {@code ?}. Its exceptions never quote the text. A scope from {@link #open()} is for file names,
 * whose bytes must come back unchanged: see {@link Encoding}.
 *
 * <p>A string's address is a {@code const char *}. Its length in bytes is the 32-bit integer before
 * it, and a terminator follows it. A scope holds any number of strings of up to 1 GiB each, and
 * every address stays valid until {@link #close}.
 *
 * <p>A scope belongs to the thread that opened it. Use from another thread, or after {@code close},
 * throws {@link IllegalStateException}. Scopes are independent of each other, so they may nest and
 * close in any order. One that is never closed keeps its memory for as long as nulpad's classes are
 * loaded, since native code may still be using it.
 */
public final class StringScope implements AutoCloseable {
  // Each scope is a new object, so that a closed one stays closed when its memory is reused. The
  // optimising compiler removes that object if it inlines every call on it. So the methods here are
  // short, and none passes `this` to another class.

  private final Conversion how;
  private final Workspace workspace;
  private boolean isOpen = true;

  /** Null once the memory is back, which is later than closing if the stack overflows. */
  private @Nullable Thread owner;

  private StringScope(Conversion how, Workspace workspace) {
    this.how = how;
    this.owner = Thread.currentThread();
    this.workspace = workspace;
  }

  private static StringScope of(Conversion how) {
    Workspace workspace = WorkspacePool.take();
    if (!workspace.hasAddresses()) {
      workspace.close();
      throw Records.noAddresses();
    }
    return new StringScope(how, workspace);
  }

  /**
   * Opens a scope for text in UTF-8.
   *
   * @throws UnsupportedOperationException without the native library before JDK 22, if the module
   *     {@code jdk.unsupported} is missing or a security manager forbids its use
   */
  public static StringScope text() {
    return of(Conversion.UTF_8);
  }

  /**
   * Opens a scope for text in a charset. Its terminator is as wide as the charset's code unit. A
   * library that takes UTF-16 usually wants {@code UTF_16LE}: {@code UTF_16} is big-endian, and
   * starts with a byte order mark.
   *
   * @throws IllegalArgumentException unless the charset is UTF-8, ISO-8859-1, US-ASCII, UTF-16,
   *     UTF-16BE, UTF-16LE, UTF-32, UTF-32BE or UTF-32LE
   * @throws UnsupportedOperationException as {@link #text()} does
   */
  public static StringScope text(Charset charset) {
    return of(Conversion.ofText(charset));
  }

  /** Opens a scope for file names in {@link Encoding#UTF_8}. */
  public static StringScope open() {
    return open(Encoding.UTF_8);
  }

  /**
   * Opens a scope for file names in {@code encoding}.
   *
   * @throws UnsupportedOperationException as {@link #text()} does
   */
  public static StringScope open(Encoding encoding) {
    return of(Conversion.ofNames(Objects.requireNonNull(encoding, "encoding").codec()));
  }

  /**
   * Encodes text, and returns its address.
   *
   * @throws IllegalArgumentException with the index, if the text holds a NUL, or a file name holds
   *     a character that the encoding cannot carry; or if the result would exceed 1 GiB
   */
  public long cString(String text) {
    return Encoder.put(workspace(), text, 0, lengthOf(text), how, false);
  }

  /** As {@link #cString}, but returns 0 for null. */
  public long cStringOrNull(@Nullable String text) {
    Workspace open = workspace();
    return text == null ? 0 : Encoder.put(open, text, 0, text.length(), how, false);
  }

  /**
   * Encodes text that may hold NULs, and returns its address. Native code must take the length from
   * {@link #length} or from before that address, and not from {@code strlen}.
   *
   * @throws IllegalArgumentException with the index, if a file name holds a character that the
   *     encoding cannot carry; or if the result would exceed 1 GiB
   */
  public long counted(String text) {
    return Encoder.put(workspace(), text, 0, lengthOf(text), how, true);
  }

  /** As {@link #counted(String)}, but returns 0 for null. */
  public long countedOrNull(@Nullable String text) {
    Workspace open = workspace();
    return text == null ? 0 : Encoder.put(open, text, 0, text.length(), how, true);
  }

  /**
   * As {@code counted(text.substring(from, to))}, with no substring.
   *
   * @throws IndexOutOfBoundsException if {@code substring} would throw it
   */
  public long counted(String text, int from, int to) {
    Workspace open = workspace();
    if (from < 0 || from > to || to > lengthOf(text)) {
      throw outside(from, to, lengthOf(text));
    }
    return Encoder.put(open, text, from, to, how, true);
  }

  /**
   * Encodes each text as {@link #cString} does, and returns the address of a {@code char *[]} that
   * holds them and then {@code NULL}. The list is read once, through its iterator.
   *
   * @throws IllegalArgumentException with the text's position, as {@link #cString} does; or if the
   *     array would exceed 1 GiB
   */
  public long argv(List<String> texts) {
    return Argv.put(workspace(), texts, how);
  }

  /**
   * Returns the length in bytes of a string of this scope, without its terminator, or 0 for 0.
   *
   * @throws IllegalArgumentException if this scope has not returned that address for a string
   */
  public int length(long address) {
    return Addresses.length(workspace(), address);
  }

  /**
   * Returns the index of the char that starts at an offset in a string of this scope. Both count
   * from the start of that string or slice, and may be its end. A call takes time for the distance
   * from that string's last answer, so calls with rising offsets cost one pass in all.
   *
   * @throws IllegalArgumentException as {@link #length} does; if the offset is outside the string
   *     or inside a character; or unless this is a text scope in UTF-8, or in UTF-16 or UTF-32 with
   *     no byte order mark
   */
  public int charIndex(long address, int byteOffset) {
    return Offsets.charIndex(workspace(), address, byteOffset, how);
  }

  /**
   * The reverse of {@link #charIndex}.
   *
   * @throws IllegalArgumentException as {@code charIndex} does, also inside a surrogate pair
   */
  public int byteOffset(long address, int charIndex) {
    return Offsets.byteOffset(workspace(), address, charIndex, how);
  }

  /**
   * Returns the address of {@code capacity} bytes for native code to write to, aligned to 8. They
   * start with a terminator, and have no length before them. The rest is not cleared.
   *
   * @throws IllegalArgumentException if {@code capacity} is negative or exceeds 1 GiB
   */
  public long buffer(int capacity) {
    return Addresses.buffer(workspace(), capacity);
  }

  /**
   * Returns the text in a buffer or string of this scope, up to its terminator or its end.
   *
   * @throws IllegalArgumentException if this scope has not returned that address for a buffer or a
   *     string
   */
  public String decode(long address) {
    return Addresses.decode(workspace(), address, how);
  }

  /**
   * Returns the text that {@code length} bytes at {@code address} stand for. They may hold NULs.
   * Ill-formed bytes are no error: a text scope replaces them, and one for file names escapes them.
   *
   * @throws IllegalArgumentException if {@code length} is negative, or the bytes are not inside one
   *     string or buffer of this scope
   */
  public String decode(long address, int length) {
    return Addresses.decode(workspace(), address, length, how);
  }

  /**
   * Makes {@link #close} clear all that this scope has held, before this call too: its strings, its
   * buffers and its scratch space. A {@code String} cannot be cleared, and neither can the copies
   * that the JDK's own methods make. Call this first, and encoding uses none of those.
   */
  public void wipeOnClose() {
    workspace().makeSecret();
  }

  /**
   * Gives the memory back, after which no address from this scope may be used. Does nothing if the
   * scope is already closed. If the stack overflows in this call, another call finishes it.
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
      if (owner != Thread.currentThread()) {
        throw notOpenHere(owner);
      }
      isOpen = false;
      workspace.close();
      owner = null;
    }
  }

  private Workspace workspace() {
    if (!isOpen || owner != Thread.currentThread()) {
      throw notOpenHere(isOpen ? owner : null);
    }
    return workspace;
  }

  private static int lengthOf(String text) {
    return Objects.requireNonNull(text, "text").length();
  }

  private static IndexOutOfBoundsException outside(int from, int to, int length) {
    return new StringIndexOutOfBoundsException(
        "The range " + from + " to " + to + " is not in a text of length " + length);
  }

  private static IllegalStateException notOpenHere(@Nullable Thread owner) {
    return new IllegalStateException(
        owner == null
            ? "The scope is closed"
            : "The scope belongs to another thread: " + Escapes.printable(owner.toString()));
  }
}
