package dev.nulpad;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.strings.Conversion;
import dev.nulpad.internal.strings.Decoder;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.ForeignMemory;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Reads text from memory that a native library owns, as {@code new String(bytes, charset)} would.
 *
 * <pre>{@code
 * static final ForeignText UTF8 = ForeignText.of(StandardCharsets.UTF_8);
 *
 * String message = UTF8.read(errmsg(db));   // your own native method, which returns a long
 * }</pre>
 *
 * <p><strong>A wrong address can crash the JVM.</strong> No other part of nulpad can. The bytes
 * must be readable, and stay so during the call. The search for a terminator never reads into a
 * page that the string does not reach. The result is a copy, so the memory may be freed afterwards.
 *
 * <p>Instances are immutable, and for any thread.
 */
public final class ForeignText {
  private final Conversion how;

  private ForeignText(Conversion how) {
    this.how = how;
  }

  /**
   * Returns a reader for a charset. Its terminator is as wide as the charset's code unit.
   *
   * @throws IllegalArgumentException if {@link StringScope#text(Charset)} does not take the charset
   * @throws UnsupportedOperationException if this JVM gives nulpad no way to read memory: native
   *     access is denied, or before JDK 22 there is neither the library nor {@code jdk.unsupported}
   */
  public static ForeignText of(Charset charset) {
    ForeignText reader = new ForeignText(Conversion.ofText(charset));
    ForeignMemory.around(0);
    return reader;
  }

  /**
   * Returns the text before the first terminator, or null if {@code address} is 0.
   *
   * @throws IllegalArgumentException if the text exceeds 1 GiB
   */
  public @Nullable String read(long address) {
    return readUpTo(address, Integer.MAX_VALUE);
  }

  /**
   * Returns the text of {@code length} bytes, NULs too, or null if {@code address} is 0.
   *
   * @throws IllegalArgumentException if {@code length} is negative or exceeds 1 GiB, whatever the
   *     address
   */
  public @Nullable String read(long address, int length) {
    Checks.notNegative(length, "length");
    Records.checkLength(length);
    if (address == 0) {
      return null;
    }
    Block memory = ForeignMemory.around(address);
    try (Workspace workspace = WorkspacePool.take()) {
      return Decoder.counted(workspace, memory, (int) (address - memory.address), length, how);
    }
  }

  /**
   * Returns the text of a {@code char[maxBytes]} field: that before its first terminator, or all of
   * it if it has none. Returns null if {@code address} is 0.
   *
   * @throws IllegalArgumentException if {@code maxBytes} is negative, whatever the address, or the
   *     text exceeds 1 GiB
   */
  public @Nullable String readUpTo(long address, int maxBytes) {
    Checks.notNegative(maxBytes, "maxBytes");
    if (address == 0) {
      return null;
    }
    Block memory = ForeignMemory.around(address);
    try (Workspace workspace = WorkspacePool.take()) {
      return Decoder.terminated(workspace, memory, (int) (address - memory.address), maxBytes, how);
    }
  }
}
