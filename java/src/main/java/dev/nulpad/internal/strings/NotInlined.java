package dev.nulpad.internal.strings;

import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Workspace;

/**
 * Keeps the long paths out of a scope's own compiled code.
 *
 * <p>HotSpot removes a scope object only if it inlines all its methods, which it refuses for one
 * that has already been compiled to much code. Only the JDK may use {@code @DontInline}, but the
 * methods of an exception stay calls too. This one is never made or thrown.
 */
@SuppressWarnings("serial")
final class NotInlined extends Throwable {
  private NotInlined() {}

  static long put(Workspace workspace, String text, int from, int to, Conversion how, int mode) {
    return Encoder.putByAnyRoute(workspace, text, from, to, how, mode);
  }

  static String counted(Workspace workspace, Block from, int start, int length, Conversion how) {
    return Decoder.counted(workspace, from, start, length, how);
  }

  static String terminated(Workspace workspace, Block from, int start, int limit, Conversion how) {
    return Decoder.terminated(workspace, from, start, limit, how);
  }
}
