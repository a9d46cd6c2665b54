package dev.nulpad.internal;

import java.util.List;
import java.util.function.LongConsumer;

/** What a scan or a walk visits. {@code progress} may be null. */
public record ScanRequest(int flags, int maxDepth, List<String> skipped, LongConsumer progress) {
  public static final int ATTRIBUTES = 1;
  public static final int FOLLOW_LINKS = 2;
  public static final int ONE_FILE_SYSTEM = 4;
  public static final int SORTED = 8;

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }
}
