package dev.nulpad.internal.model;

import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/**
 * A time to give a file. As in {@code utimensat}, {@code nanos} may be {@link #UNCHANGED} or {@link
 * #NOW}.
 */
public record Timespec(long seconds, int nanos) {
  public static final int UNCHANGED = -1;
  public static final int NOW = -2;

  public static Timespec now() {
    return new Timespec(0, NOW);
  }

  /** Null leaves a time as it is. */
  public static Timespec of(FileTime time) {
    if (time == null) {
      return new Timespec(0, UNCHANGED);
    }
    Instant instant = time.toInstant();
    if (instant.equals(Instant.MIN) || instant.equals(Instant.MAX)) {
      // A FileTime reaches further than an Instant, which has then saturated.
      return new Timespec(time.to(TimeUnit.SECONDS), 0);
    }
    return new Timespec(instant.getEpochSecond(), instant.getNano());
  }

  /** Null for {@link #UNCHANGED}. */
  public FileTime toFileTime() {
    if (nanos < 0) {
      return nanos == NOW ? FileTime.from(Instant.now()) : null;
    } else if (seconds < Instant.MIN.getEpochSecond() || seconds > Instant.MAX.getEpochSecond()) {
      return FileTime.from(seconds, TimeUnit.SECONDS);
    }
    return FileTime.from(Instant.ofEpochSecond(seconds, nanos));
  }
}
