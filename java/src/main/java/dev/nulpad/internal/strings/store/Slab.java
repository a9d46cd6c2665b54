package dev.nulpad.internal.strings.store;

import dev.nulpad.internal.strings.Conversion;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;

/**
 * Packs the records of {@code NativeString}s into shared blocks, because a direct buffer for each
 * would cost several times as much as encoding it. The collector frees a block once all its strings
 * are unreachable, so one string keeps at most {@link #SIZE} bytes alive.
 */
public final class Slab {
  private static final int SIZE = 4096;

  /** A larger record gets memory of its own, so at most a quarter of a block goes unused. */
  private static final int LARGEST_RECORD = SIZE / 4;

  private Slab() {}

  /** A name's record. It is encoded first and then copied, to take only the memory it needs. */
  public static RecordView encode(String name, NameCodec codec) throws Refusal {
    try (Workspace workspace = WorkspacePool.take()) {
      RecordView scratch = RecordView.inScratch(workspace, name, Conversion.ofNames(codec));
      RecordView record = blank(workspace, scratch.length());
      scratch.copyTo(record.memory(), record.start());
      Route.count(1, name.length());
      return record;
    }
  }

  /** A record whose contents the caller writes before anyone else sees it. */
  public static RecordView blank(long length) {
    try (Workspace workspace = WorkspacePool.take()) {
      return blank(workspace, Records.checkLength(length));
    }
  }

  /** New memory is zeroed, so the padding is there already. */
  private static RecordView blank(Workspace workspace, int length) {
    int size = Records.size(length);
    if (size <= LARGEST_RECORD && (workspace.slab == null || !workspace.slab.hasRoom(size))) {
      workspace.slab = Block.collected(SIZE);
    }
    Block block = size <= LARGEST_RECORD ? workspace.slab : Block.collected(size);
    int record = block.take(size);
    block.bytes.putInt(record, length);
    return RecordView.at(block.bytes, block.address, record, true);
  }
}
