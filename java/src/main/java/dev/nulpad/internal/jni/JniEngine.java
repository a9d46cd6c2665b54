package dev.nulpad.internal.jni;

import dev.nulpad.internal.Version;
import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.load.Loader;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.EventQueue;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Encoder;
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
  private final PathOps utf8Paths = new JniPaths(Codec.UTF_8, null);
  private final PathOps latin1Paths = new JniPaths(Codec.LATIN_1, null);
  private final String source;

  private JniEngine(String source) {
    this.source = source;
  }

  /**
   * Loads the library.
   *
   * @throws UnsatisfiedLinkError with the reason, if it does not load
   */
  public static JniEngine load() {
    String route = System.getProperty("nulpad.strings", "compact");
    if (!route.equals("compact") && !route.equals("portable") && !route.equals("fused")) {
      throw Loader.failure("nulpad.strings must be compact, portable or fused, not " + route, null);
    }
    String source = Loader.load(new Native());
    Object[] version = new Object[1];
    try {
      Native.version(version);
    } catch (UnsatisfiedLinkError e) {
      throw Loader.failure(
          source + " is not a nulpad library from 0.2 on, or serves another copy of these classes",
          e);
    }
    if (!Version.NUMBER.equals(version[0])) {
      throw Loader.failure(
          source + " is version " + version[0] + ", but this jar needs " + Version.NUMBER, null);
    }
    Native.bind();
    StringStorage.request(route);
    CallBufferPool.prepare();
    return new JniEngine(source);
  }

  @Override
  public PathOps paths(Codec codec) {
    return codec.isLatin1() ? latin1Paths : utf8Paths;
  }

  @Override
  public BulkOps bulk(Codec codec, int threads, LongConsumer progress) {
    return JniBulk.of(codec, threads, progress);
  }

  @Override
  public EventQueue openEventQueue(Codec codec) throws IOException {
    return JniEventQueue.open(codec);
  }

  @Override
  public Encoder encoder() {
    return JniEncoder.create();
  }

  @Override
  public ErrnoTable errnos() {
    return Failures.errnos();
  }

  @Override
  public String describe() {
    Object[] vectorUnit = new Object[1];
    Failures.checkMemory(Native.vectorUnit(vectorUnit));
    return "back end: native\nlibrary: "
        + source
        + "\nstrings: "
        + describeStrings()
        + "\nvector unit: "
        + vectorUnit[0];
  }

  /** Links what is not linked yet, so that the answer is final. */
  private static String describeStrings() {
    String requested = StringStorage.requested();
    if (!StringStorage.link()) {
      return requested.equals("portable") ? requested : "portable (the layout self-test failed)";
    } else if (!StringStorage.isFusingRequested()) {
      return requested;
    } else if (!StringStorage.canFuse()) {
      return "compact (fused needs JDK 25)";
    }
    ResourceProbe.requireStack();
    return FusedRoute.link() ? requested : "compact (the fused route did not link)";
  }
}
