package dev.nulpad.internal.jni;

import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.load.Library;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.EventQueue;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.strings.kernel.Kernels;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.function.LongConsumer;

/**
 * The back end that calls the library.
 *
 * <p>Each class that a first call loads costs it about 2%, and the verifier loads every interface
 * that an object is converted to. So the classes that a first call uses get such objects from
 * factory methods.
 */
public final class JniEngine implements Engine {
  private final PathOps utf8Paths = new JniPaths(NameCodec.UTF_8, null);
  private final PathOps latin1Paths = new JniPaths(NameCodec.LATIN_1, null);

  private JniEngine() {}

  /** Registers the native methods. The library must be loaded. */
  public static Engine bind() {
    Library.bind(Native.class, Library.FILES);
    Kernels.bind();
    return new JniEngine();
  }

  @Override
  public PathOps paths(NameCodec codec) {
    return codec.isLatin1() ? latin1Paths : utf8Paths;
  }

  @Override
  public BulkOps bulk(NameCodec codec, int threads, LongConsumer progress) {
    return JniBulk.of(codec, threads, progress);
  }

  @Override
  public EventQueue openEventQueue(NameCodec codec) throws IOException {
    return JniEventQueue.open(codec);
  }

  @Override
  public ErrnoTable errnos() {
    return Failures.errnos();
  }
}
