package dev.nulpad.internal.model;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * Decides which entries cannot be trusted on their attributes, for trackers and for moves.
 *
 * <p>On a file system that keeps whole seconds, a file that is written at 12:00:00.1, looked at,
 * and written again at 12:00:00.9 may keep every attribute. As in git, such an entry is "racy": its
 * contents are recorded, and compared the next time. An entry is safe once the file system's clock
 * had passed its change time by a tick before it was looked at, since any later write then gets
 * another change time.
 *
 * <p>Git reads that clock by writing a file. Here it is bounded from below, in one of three ways:
 *
 * <ul>
 *   <li>A local file system uses the system's clock.
 *   <li>Any other had reached its newest change time by the end of the scan, and so that time less
 *       the length of the scan by its start.
 *   <li>A clock that had reached an entry's change time when the last snapshot was taken has since
 *       gone on as far as the system's. This settles the newest entries too.
 * </ul>
 */
public final class RacyRule {
  private static final long SECOND = 1_000_000_000;

  /** Linux's timestamps lag its clock by up to 10 ms, and those of Windows by 16. */
  private static final long FINE_TICK = SECOND / 20;

  /** For a time with no fraction. FAT keeps even seconds. */
  private static final long COARSE_TICK = 2 * SECOND + FINE_TICK;

  private final long started;
  private final long sinceBase;

  /** For each device that is not local, the least that its clock showed at the start. */
  private final Map<Long, Long> foreignClocks = new HashMap<>();

  /**
   * For local entries that are looked at after the system's time {@code started}. An earlier look,
   * the base, ended at {@code lastLooked}.
   */
  public RacyRule(long started, long lastLooked) {
    this.started = started;
    this.sinceBase = started - lastLooked;
  }

  /** For the attributes of a scan, which has ended, on whatever file systems. */
  public RacyRule(long started, long lastLooked, AttributeTable entries, MountTable table) {
    this(started, lastLooked);
    long length = Math.max(now() - started, 0);
    Map<Long, Boolean> isForeign = new HashMap<>();
    for (int start = 0, end = 0; start < entries.size(); start = end) {
      long device = entries.device(start);
      while (end < entries.size() && entries.device(end) == device) {
        end++;
      }
      if (isForeign.computeIfAbsent(
          device, key -> LocalFileSystems.foreignType(table, key) != null)) {
        // Some file systems pass off the modification time, which can be set, as the change time.
        long newest = Math.min(newestChange(entries, start, end), started + length);
        foreignClocks.merge(device, newest - length, Math::max);
      }
    }
  }

  private static long newestChange(AttributeTable entries, int start, int end) {
    long newest = 0;
    for (int index = start; index < end; index++) {
      Attributes entry = entries.get(index);
      newest = Math.max(newest, nanos(entry.changedSeconds(), entry.changedNanos()));
    }
    return newest;
  }

  /** The system's time in nanoseconds since 1970. */
  public static long now() {
    Instant now = Instant.now();
    return nanos(now.getEpochSecond(), now.getNano());
  }

  /** Wraps round after 2262, where saturating would make all later times equal. */
  public static long nanos(long seconds, int nanos) {
    return seconds * SECOND + nanos;
  }

  /** {@code isAsInBase} says that the base has the entry with the same attributes. */
  public boolean isRacy(long device, long changed, boolean isAsInBase) {
    long clock = foreignClocks.isEmpty() ? started : foreignClocks.getOrDefault(device, started);
    if (changed <= clock - COARSE_TICK) {
      return false;
    }
    long tick = tick(changed);
    return changed > clock - tick && !(isAsInBase && sinceBase >= tick);
  }

  /** How long the clock that gave a change time may go on showing it, in nanoseconds. */
  public static long tick(long changed) {
    return changed % SECOND == 0 ? COARSE_TICK : FINE_TICK;
  }
}
