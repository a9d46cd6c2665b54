package dev.nulpad.internal.strings;

import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import java.util.Arrays;
import java.util.List;

/** A list of strings as C's array of pointers, which ends in NULL. */
public final class Argv {
  private static final int MAX_POINTERS = Records.MAX_BYTES / Long.BYTES - 1;

  private Argv() {}

  /** Hands out each text's record and the array, and returns the array's address. */
  public static long put(Workspace workspace, List<String> texts, Conversion how) {
    // The list's code can do anything, even close the scope or call this method again. So the
    // scratch array is taken first, and the workspace is not used after that code without a check.
    long opened = workspace.timesClosed();
    long[] addresses = workspace.pointers == null ? new long[8] : workspace.pointers;
    workspace.pointers = null;
    checkCount(texts.size());
    int count = 0;
    for (String text : texts) {
      checkStillOpen(workspace, opened);
      checkCount(count + 1);
      if (count == addresses.length) {
        addresses = Arrays.copyOf(addresses, 2 * count);
      }
      addresses[count] = putElement(workspace, text, how, count);
      count++;
    }
    checkStillOpen(workspace, opened);
    if (addresses.length <= Workspace.LARGEST_KEPT_ARRAY / Long.BYTES) {
      workspace.pointers = addresses;
    }
    Block block = workspace.withRoom((count + 1) * Long.BYTES);
    int table = block.take((count + 1) * Long.BYTES);
    for (int i = 0; i <= count; i++) {
      block.bytes.putLong(table + i * Long.BYTES, i < count ? addresses[i] : 0);
    }
    return block.address + table;
  }

  private static long putElement(Workspace workspace, String text, Conversion how, int position) {
    if (text == null) {
      throw new NullPointerException("texts[" + position + "] is null");
    }
    try {
      return Encoder.put(workspace, text, 0, text.length(), how, false);
    } catch (IllegalArgumentException refused) {
      throw new IllegalArgumentException("texts[" + position + "]: " + refused.getMessage());
    }
  }

  private static void checkStillOpen(Workspace workspace, long opened) {
    if (workspace.timesClosed() != opened) {
      throw new IllegalStateException("The scope is closed");
    }
  }

  private static void checkCount(int count) {
    if (count > MAX_POINTERS) {
      throw new IllegalArgumentException("An argv holds at most " + MAX_POINTERS + " strings");
    }
  }
}
