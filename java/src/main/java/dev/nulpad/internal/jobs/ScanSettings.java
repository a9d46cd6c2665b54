package dev.nulpad.internal.jobs;

import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.util.function.BiFunction;

/**
 * What one {@code NativeFiles} and one {@code ScanOptions} say about a scan, for the change
 * trackers. They are in another package than those two classes, and cannot read their fields. A
 * getter or a shared superclass would be public API, and a security manager can forbid reflection.
 *
 * @param threads a limit, or 0 for none
 */
public record ScanSettings(Engine engine, Codec codec, int threads, ScanRequest request) {
  /** Set when {@code ScanOptions} is initialised, and so before there are options to pass. */
  private static volatile BiFunction<Object, Object, ScanSettings> factory;

  public static void register(BiFunction<Object, Object, ScanSettings> maker) {
    factory = maker;
  }

  /** The types are not named, because this package lies below theirs. */
  public static ScanSettings of(Object nativeFiles, Object scanOptions) {
    return factory.apply(nativeFiles, scanOptions);
  }

  /** Scans with a variant of the request. {@code git} is null if the options need none. */
  public Entries scan(String root, ScanRequest variant, GitRules git) throws IOException {
    return new Search(new Job(engine, codec, threads, null), root, variant, git).scanAll();
  }
}
