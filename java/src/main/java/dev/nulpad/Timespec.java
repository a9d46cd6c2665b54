package dev.nulpad;

import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** A time as {@link Native#setTimes} takes it. */
record Timespec(long seconds, int nanos) {
  static final Timespec UNCHANGED = new Timespec(0, -1);
  static final Timespec NOW = new Timespec(0, -2);

  /** Null leaves a time as it is. */
  static Timespec of(FileTime time) {
    if (time == null) {
      return UNCHANGED;
    }
    Instant instant = time.toInstant();
    if (instant.equals(Instant.MIN) || instant.equals(Instant.MAX)) {
      // A FileTime reaches further than an Instant, which has then saturated.
      return new Timespec(time.to(TimeUnit.SECONDS), 0);
    }
    return new Timespec(instant.getEpochSecond(), instant.getNano());
  }
}
