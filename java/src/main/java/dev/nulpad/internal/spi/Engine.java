package dev.nulpad.internal.spi;

import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A back end. Arguments have been checked for null and for range, and {@code codec} is the encoding
 * of names.
 */
public interface Engine {
  /** The calls on single paths, from the working directory. */
  PathOps paths(NameCodec codec);

  /**
   * The calls on many paths and on trees. {@code threads} is a limit, or 0 for none. {@code
   * progress} may be null.
   */
  BulkOps bulk(NameCodec codec, int threads, @Nullable LongConsumer progress);

  /** A new inotify queue, or null if this back end or this system has none. */
  default @Nullable EventQueue openEventQueue(NameCodec codec) throws IOException {
    return null;
  }

  /** This system's error numbers. */
  ErrnoTable errnos();
}
