package dev.nulpad.internal.nio;

import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.strings.names.NameCodec;
import java.util.function.LongConsumer;

/** The back end that needs no native code. */
public final class NioEngine implements Engine {
  private final ErrnoTable errnos = Errors.TABLE;
  private final PathOps utf8Paths = new NioPaths(NameCodec.UTF_8);
  private final PathOps latin1Paths = new NioPaths(NameCodec.LATIN_1);

  private NioEngine() {}

  /** Runs this package's class initialisers, so the caller has checked for room on the stack. */
  public static Engine create() {
    return new NioEngine();
  }

  @Override
  public PathOps paths(NameCodec codec) {
    return codec.isLatin1() ? latin1Paths : utf8Paths;
  }

  @Override
  public BulkOps bulk(NameCodec codec, int threads, LongConsumer progress) {
    return new NioBulk(codec, threads, progress);
  }

  @Override
  public ErrnoTable errnos() {
    return errnos;
  }
}
