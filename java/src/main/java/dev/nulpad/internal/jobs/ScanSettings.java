package dev.nulpad.internal.jobs;

import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;

/**
 * What one {@code NativeFiles} and one {@code ScanOptions} say about a scan, for the change
 * trackers.
 *
 * @param threads a limit, or 0 for none
 */
public record ScanSettings(Engine engine, NameCodec codec, int threads, ScanRequest request) {
  /** A search with a variant of the request. {@code git} is null if the options need none. */
  public Search search(String root, ScanRequest variant, GitRules git) {
    return new Search(new Job(engine, codec, threads, null), root, variant, git);
  }
}
