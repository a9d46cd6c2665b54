package dev.nulpad.internal.jni;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.StatFields;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.Conversion;
import dev.nulpad.internal.strings.Encoder;
import dev.nulpad.internal.strings.kernel.Kernels;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import dev.nulpad.internal.strings.store.RecordView;
import java.util.Arrays;
import java.util.List;

/**
 * Puts a call's strings off the heap, so that native code needs no callback into the JVM.
 *
 * <p>An <em>operand</em> is an address with the form and the encoding in its low bits (see {@code
 * operand.rs}).
 */
final class Operands {
  private Operands() {}

  /** Copies a path's characters as they are. The call itself checks or encodes them. */
  static long of(Workspace workspace, String path, NameCodec codec) {
    int length = path.length();
    if (length > PathStrings.MAX_UNITS) {
      return Protocol.FORM_TOO_LONG;
    }
    int room = Records.PREFIX + 2 * length + Long.BYTES;
    Block block = workspace.withRoom(room);
    int record = block.take(room);
    block.bytes.putInt(record, length);
    boolean isWide = Kernels.stage(path, block, record + Records.PREFIX);
    Route.count(1, length);
    return block.address + record
        | (isWide ? Protocol.FORM_UTF16 : Protocol.FORM_LATIN1)
        | (codec.isLatin1() ? Protocol.TO_LATIN1 : 0);
  }

  /** The caller keeps the string reachable. */
  static long of(RecordView path, NameCodec codec) {
    if (path.length() > PathStrings.MAX_UNITS) {
      return Protocol.FORM_TOO_LONG;
    } else if (!path.isCString()) {
      throw Refusals.invalidPath(Refusal.ofNul(path.decode(codec)));
    }
    return path.address() - Records.PREFIX | Protocol.FORM_ENCODED;
  }

  /**
   * Encodes a bulk call's paths, and returns runs like those of {@code RecordStore}. An over-long
   * path is replaced by filler, so that it gives {@code ENAMETOOLONG} even if it holds a NUL.
   */
  static long[] runs(Workspace workspace, List<String> paths, String list, NameCodec codec) {
    Conversion how = Conversion.ofNames(codec);
    long[] runs = new long[0];
    Block last = null;
    for (int i = 0; i < paths.size(); i++) {
      String path = paths.get(i);
      path = path.length() > PathStrings.MAX_UNITS ? "x".repeat(PathStrings.MAX_UNITS + 1) : path;
      Block block = workspace.withRoom(Encoder.roomFor(path));
      if (block != last) {
        runs = Arrays.copyOf(runs, runs.length + 2);
        runs[runs.length - 2] = block.address + block.used;
        last = block;
      }
      try {
        block.take(Records.size(Encoder.write(block, path, how)));
      } catch (Refusal refusal) {
        throw Refusals.invalidPath(refusal.in(list, i));
      }
      runs[runs.length - 1]++;
      Route.count(1, path.length());
    }
    return runs;
  }

  /** Where {@code stat} leaves its result. Nothing more may be put in the workspace after it. */
  static long attributesAddress(Workspace workspace) {
    Block block = workspace.withRoom(StatFields.COUNT * Long.BYTES);
    return block.address + block.used;
  }

  static Attributes attributes(Workspace workspace) {
    Block block = workspace.withRoom(0);
    return Attributes.read(block.bytes, block.used);
  }
}
