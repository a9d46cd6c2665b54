package dev.nulpad.internal.jni;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Reads the entries and failures that the library packs into one array. */
final class TreeRecords {
  final ByteBuffer rest;
  private final String root;
  private final NameCodec codec;

  TreeRecords(byte[] records, String root, NameCodec codec) {
    this.rest = ByteBuffer.wrap(records).order(ByteOrder.nativeOrder());
    this.root = root;
    this.codec = codec;
  }

  /** Each is minus an errno, then a path below the root. */
  List<IOException> failures() {
    List<IOException> failures = new ArrayList<>();
    while (rest.hasRemaining()) {
      failures.add(failure(rest.getInt()));
    }
    return failures;
  }

  IOException failure(int status) {
    return Failures.of(status, ErrorContext.TREE_ENTRY, PathStrings.join(root, text()), null);
  }

  /** A length, then that many bytes. */
  String text() {
    int length = rest.getInt();
    int start = rest.position();
    rest.position(start + length);
    return codec.decode(rest.array(), start, length);
  }
}
