package dev.nulpad.internal.jni;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.StatFields;
import dev.nulpad.internal.strings.Conversion;
import dev.nulpad.internal.strings.Encoder;
import dev.nulpad.internal.strings.kernel.Kernels;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Encoded;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.Records;
import dev.nulpad.internal.text.Refusal;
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
  static long of(Workspace workspace, String path, Codec codec) {
    int length = path.length();
    if (length > Names.MAX_UNITS) {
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
  static long of(Encoded path, Codec codec) {
    if (path.length() > Names.MAX_UNITS) {
      return Protocol.FORM_TOO_LONG;
    } else if (!path.isCString()) {
      throw Refusal.ofNul(path.decode(codec)).asInvalidPath();
    }
    return path.address() - Records.PREFIX | Protocol.FORM_ENCODED;
  }

  /**
   * Encodes a bulk call's paths, and returns runs like those of {@code RecordStore}. An over-long
   * path is replaced by filler, so that it gives {@code ENAMETOOLONG} even if it holds a NUL.
   */
  static long[] runs(Workspace workspace, List<String> paths, String list, Codec codec) {
    Conversion how = Conversion.ofNames(codec);
    long[] runs = new long[0];
    Block last = null;
    for (int i = 0; i < paths.size(); i++) {
      String path = paths.get(i);
      path = path.length() > Names.MAX_UNITS ? "x".repeat(Names.MAX_UNITS + 1) : path;
      Block block = workspace.withRoom(Encoder.roomFor(path));
      if (block != last) {
        runs = Arrays.copyOf(runs, runs.length + 2);
        runs[runs.length - 2] = block.address + block.used;
        last = block;
      }
      try {
        block.take(Records.size(Encoder.write(block, path, how)));
      } catch (Refusal refusal) {
        throw refusal.in(list, i).asInvalidPath();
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
