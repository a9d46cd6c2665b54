package dev.nulpad.internal.nio;

import dev.nulpad.internal.BulkOps;
import dev.nulpad.internal.Encoder;
import dev.nulpad.internal.Engine;
import dev.nulpad.internal.ErrnoTable;
import dev.nulpad.internal.PathOps;
import java.util.function.LongConsumer;

/** The back end that needs no native code. */
public final class NioEngine implements Engine {
  private final ErrnoTable errnos = Errors.TABLE;
  private final PathOps utf8Paths = new NioPaths(false);
  private final PathOps latin1Paths = new NioPaths(true);

  /** Runs this package's class initialisers, so the caller has checked for room on the stack. */
  public NioEngine() {}

  @Override
  public PathOps paths(boolean latin1) {
    return latin1 ? latin1Paths : utf8Paths;
  }

  @Override
  public BulkOps bulk(boolean latin1, int threads, LongConsumer progress) {
    return new NioBulk(latin1, threads, progress);
  }

  @Override
  public Encoder encoder() {
    return new NioEncoder();
  }

  @Override
  public ErrnoTable errnos() {
    return errnos;
  }

  @Override
  public String describe() {
    return "back end: java.nio";
  }
}
