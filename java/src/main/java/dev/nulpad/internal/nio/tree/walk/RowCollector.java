package dev.nulpad.internal.nio.tree.walk;

import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.TreeCursor;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Collects a whole tree, on several threads. */
public final class RowCollector {
  private final Traversal traversal;
  private final String root;
  private final NameCodec codec;
  private final Row top = new Row(null, new byte[0], FileKinds.DIRECTORY, null);

  /** A job starts after the one that found its directory, so parents come first in this order. */
  private final List<List<Row>> parts = Collections.synchronizedList(new ArrayList<>());

  private final Map<byte[], Failure> errors =
      Collections.synchronizedMap(new TreeMap<>(Arrays::compareUnsigned));

  private static final class Row {
    final Row parent;
    final byte[] name;
    final int kind;
    final Attributes attributes;
    int index = -1;
    List<Item> below;

    Row(Row parent, byte[] name, int kind, Attributes attributes) {
      this.parent = parent;
      this.name = name;
      this.kind = kind;
      this.attributes = attributes;
    }
  }

  /** A directory is sorted among its siblings twice: as "name", and as "name/" for its entries. */
  private record Item(byte[] key, Row row) {}

  public RowCollector(Traversal traversal, String root, NameCodec codec) {
    this.codec = codec;
    this.traversal = traversal;
    this.root = root;
  }

  public Entries run(Path path, ScanRequest request, WorkerPool.BulkContext context)
      throws IOException {
    WorkerPool.run(context, traversal.open(path, top), this::collect);
    List<Row> rows = new ArrayList<>();
    parts.forEach(rows::addAll);
    return pack(
        request.has(ScanRequest.SORTED) ? sorted(rows) : rows, request.has(ScanRequest.ATTRIBUTES));
  }

  private void collect(
      TreeCursor<Traversal.Tag> cursor, WorkerPool<TreeCursor<Traversal.Tag>>.Worker worker)
      throws IOException {
    List<Row> part = new ArrayList<>();
    parts.add(part);
    Traversal.Sink sink =
        new Traversal.Sink() {
          @Override
          public Object entry(Object parent, Path name, int kind, Attributes attributes) {
            Row row = new Row((Row) parent, Host.NAMES.bytes(name), kind, attributes);
            part.add(row);
            return row;
          }

          @Override
          public void failed(Failure failure) {
            errors.put(
                failure.place().text(NameCodec.LATIN_1).getBytes(StandardCharsets.ISO_8859_1),
                failure);
          }
        };
    while (traversal.step(cursor, sink)) {
      worker.entryDone();
      cursor.shareWith(worker);
    }
  }

  /** Orders the rows by the bytes of their whole paths, without building the paths. */
  private List<Row> sorted(List<Row> rows) {
    top.below = new ArrayList<>();
    for (Row row : rows) {
      row.parent.below.add(new Item(row.name, row));
      if (row.kind == FileKinds.DIRECTORY) {
        byte[] key = Arrays.copyOf(row.name, row.name.length + 1);
        key[row.name.length] = '/';
        row.parent.below.add(new Item(key, row));
        row.below = new ArrayList<>();
      }
    }
    List<Row> sorted = new ArrayList<>(rows.size());
    Deque<Item> due = new ArrayDeque<>(List.of(new Item(null, top)));
    while (!due.isEmpty()) {
      Item item = due.pop();
      if (item.key == item.row.name) {
        sorted.add(item.row);
      } else {
        item.row.below.sort((a, b) -> Arrays.compareUnsigned(b.key, a.key));
        item.row.below.forEach(due::push);
      }
    }
    return sorted;
  }

  private Entries pack(List<Row> rows, boolean hasAttributes) {
    int count = rows.size();
    AttributeTable table = hasAttributes ? AttributeTable.withRows(count) : null;
    ByteArrayOutputStream names = new ByteArrayOutputStream();
    int[] nameEnds = new int[count];
    byte[] kinds = new byte[count];
    int[] parents = new int[count];
    for (int index = 0; index < count; index++) {
      Row row = rows.get(index);
      row.index = index;
      names.writeBytes(row.name);
      nameEnds[index] = names.size();
      kinds[index] = (byte) row.kind;
      parents[index] = row.parent.index;
      if (hasAttributes) {
        table.put(index, row.attributes);
      }
    }
    return new Entries(
        table,
        names.toByteArray(),
        nameEnds,
        kinds,
        parents,
        errors.values().stream().map(failure -> failure.forUser(root, codec)).toList());
  }
}
