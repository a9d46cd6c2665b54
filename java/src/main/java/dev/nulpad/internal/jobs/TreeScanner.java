package dev.nulpad.internal.jobs;

import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.util.function.BiFunction;

/**
 * The scans of one {@code NativeFiles} under one {@code ScanOptions}, for the change trackers. They
 * are in another package than those two classes, and cannot read their fields.
 *
 * @param threads a limit, or 0 for none
 */
public record TreeScanner(Engine engine, Codec codec, int threads, ScanRequest request) {
  /** Set when {@code ScanOptions} is initialised, and so before there are options to pass. */
  private static volatile BiFunction<Object, Object, TreeScanner> factory;

  public static void register(BiFunction<Object, Object, TreeScanner> maker) {
    factory = maker;
  }

  /** The types are not named, because this package lies below theirs. */
  public static TreeScanner of(Object nativeFiles, Object scanOptions) {
    return factory.apply(nativeFiles, scanOptions);
  }

  /** Scans with a variant of the request. {@code git} is null if the options need none. */
  public Entries scan(String root, ScanRequest variant, GitRules git) throws IOException {
    return new TreeSearch(new Job(engine, codec, threads, null), root, variant, git).scanAll();
  }
}
