package dev.nulpad.internal.model;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** The clocks that no file system on one machine can show. */
class RacyRuleTest {
  private static final long MILLI = 1_000_000;
  private static final long SECOND = 1000 * MILLI;
  private static final long HOUR = 3600 * SECOND;
  private static final long DEVICE = 7;

  /** After a scan of one entry, on a device that is not known to be local. */
  private static RacyRule remote(long started, long newest, long lastTaken) {
    AttributeTable entries = AttributeTable.withRows(1);
    entries.put(
        0,
        new Attributes(
            DEVICE, 0, 0, 0, 1, 0, 0, 0, newest / SECOND, 0, 0, (int) (newest % SECOND), 0));
    return new RacyRule(started, lastTaken, entries, new MountTable(""));
  }

  @Test
  void aTimeWithoutAFractionHasALongerTick() {
    long second = 1_700_000_000 * SECOND;
    RacyRule rule = new RacyRule(second + 1900 * MILLI, 0);
    assertTrue(rule.isRacy(DEVICE, second, false));
    assertFalse(rule.isRacy(DEVICE, second - SECOND, false));
    assertFalse(rule.isRacy(DEVICE, second + 1800 * MILLI, false));
    assertTrue(rule.isRacy(DEVICE, second + 1880 * MILLI, false));
  }

  @Test
  void aServerThatIsBehindIsJudgedByItsOwnClock() {
    long now = RacyRule.now();
    long newest = (now - HOUR) | 1;
    assertTrue(remote(now, newest, 0).isRacy(DEVICE, newest, false));
    assertFalse(remote(now, newest, 0).isRacy(DEVICE, newest - HOUR, false));
    // The newest entry may have been written long after another was looked at.
    assertTrue(remote(now - 2 * HOUR, newest, 0).isRacy(DEVICE, newest - HOUR, false));
  }

  @Test
  void aTimeInTheFutureVouchesForNothing() {
    long now = RacyRule.now();
    assertTrue(remote(now, now + HOUR, 0).isRacy(DEVICE, now - MILLI, false));
  }

  @Test
  void anEntryThatStaysTheSameForATickIsSettledOnAnyClock() {
    long now = RacyRule.now();
    for (long newest : new long[] {(now - HOUR) | 1, (now + HOUR) | 1}) {
      assertTrue(remote(now, newest, now - MILLI).isRacy(DEVICE, newest, true));
      assertTrue(remote(now, newest, now - SECOND).isRacy(DEVICE, newest, false));
      assertFalse(remote(now, newest, now - SECOND).isRacy(DEVICE, newest, true));
    }
  }
}
