package dev.nulpad.internal.scan;

import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.spi.Listing;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Refusal;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Collects a whole tree, on several threads. Each job fills parts of its own. A job starts after
 * the one that found its directory, so with the parts in starting order every directory comes
 * before its entries. An entry's label has its part's number in the high half, and its row in the
 * low.
 */
final class RowCollector {
  private static final int FEWEST_ROWS = 32;
  private static final int MOST_ROWS = 2048;

  private final Traversal traversal;
  private final ScanRequest request;
  private final Codec codec;
  private final List<Part> parts = new ArrayList<>();
  private final Map<byte[], IOException> errors = new TreeMap<>(Arrays::compareUnsigned);

  private final class Part {
    final int[] nameEnds;
    final byte[] kinds;
    final long[] parents;
    final AttributeTable table;
    byte[] names;
    int number;
    int rows;
    int nameBytes;

    /** The index of its first row in the result. */
    int first;

    Part(int room) {
      nameEnds = new int[room];
      kinds = new byte[room];
      parents = new long[room];
      names = new byte[16 * room];
      table = request.has(ScanRequest.ATTRIBUTES) ? AttributeTable.withRows(room) : null;
    }
  }

  private final class Job implements Traversal.Sink {
    private final WorkerPool<TreeCursor>.Worker worker;
    private Part part = newPart(FEWEST_ROWS);

    Job(WorkerPool<TreeCursor>.Worker worker) {
      this.worker = worker;
    }

    @Override
    public void beforeCalls() {
      worker.endQuickEntries();
    }

    @Override
    public long entry(long parent, Listing entries, int index, int kind, Attributes attributes) {
      if (part.rows == part.kinds.length) {
        part = newPart(Math.min(2 * part.rows, MOST_ROWS));
      }
      Part to = part;
      int length = entries.length(index);
      if (to.nameBytes + length > to.names.length) {
        to.names = Arrays.copyOf(to.names, 2 * to.names.length + length);
      }
      System.arraycopy(entries.bytes(), entries.start(index), to.names, to.nameBytes, length);
      int row = to.rows++;
      to.nameBytes += length;
      to.nameEnds[row] = to.nameBytes;
      to.kinds[row] = (byte) kind;
      to.parents[row] = parent;
      if (attributes != null) {
        to.table.put(row, attributes);
      }
      return (long) to.number << 32 | row;
    }

    @Override
    public void failed(String path, IOException error) {
      synchronized (errors) {
        try {
          errors.put(codec.encode(path), error);
        } catch (Refusal impossible) {
          throw impossible.asInvalidPath();
        }
      }
    }
  }

  RowCollector(Traversal traversal, ScanRequest request, Codec codec) {
    this.traversal = traversal;
    this.request = request;
    this.codec = codec;
  }

  Entries run(WorkerPool.BulkContext context) throws IOException {
    WorkerPool.Work<TreeCursor> work = this::collect;
    WorkerPool.run(context, traversal.open(), work);
    Entries found = join();
    parts.clear();
    return request.has(ScanRequest.SORTED) ? found.select(NameOrder.of(found)) : found;
  }

  private synchronized Part newPart(int room) {
    Part part = new Part(room);
    part.number = parts.size();
    parts.add(part);
    return part;
  }

  private void collect(TreeCursor cursor, WorkerPool<TreeCursor>.Worker worker) throws IOException {
    Job sink = new Job(worker);
    for (int step; (step = traversal.step(cursor, sink)) != Traversal.DONE; ) {
      if (step == Traversal.FROM_LISTING) {
        worker.quickEntryDone();
      } else {
        if (cursor.hasCompiled) {
          cursor.hasCompiled = false;
          worker.wasBusy();
        }
        worker.entryDone();
        if (worker.wantsSplit()) {
          cursor.shareWith(worker);
        }
      }
    }
  }

  private Entries join() {
    long nameBytes = 0;
    int count = 0;
    for (Part part : parts) {
      part.first = count;
      count += part.rows;
      nameBytes += part.nameBytes;
    }
    if (nameBytes > Integer.MAX_VALUE) {
      throw new OutOfMemoryError("The names of this tree do not fit one array");
    }
    Entries all =
        new Entries(
            request.has(ScanRequest.ATTRIBUTES) ? AttributeTable.withRows(count) : null,
            new byte[(int) nameBytes],
            new int[count],
            new byte[count],
            new int[count],
            List.copyOf(errors.values()));
    for (Part part : parts) {
      append(part, all);
    }
    return all;
  }

  private void append(Part part, Entries all) {
    int nameStart = all.nameStart(part.first);
    System.arraycopy(part.names, 0, all.names(), nameStart, part.nameBytes);
    System.arraycopy(part.kinds, 0, all.kinds(), part.first, part.rows);
    for (int row = 0; row < part.rows; row++) {
      long parent = part.parents[row];
      all.nameEnds()[part.first + row] = nameStart + part.nameEnds[row];
      all.parents()[part.first + row] =
          parent == Traversal.ROOT ? -1 : parts.get((int) (parent >> 32)).first + (int) parent;
    }
    if (part.table != null) {
      all.attributes().putAll(part.first, part.table, part.rows);
    }
  }
}
