package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.strings.names.NameCodec;

/**
 * What a {@code Snapshot} holds.
 *
 * @param hasDigests whether files are compared by their contents
 * @param codec the encoding in which paths are given and taken; the folders hold bytes
 * @param takenAt the system's time after the last attribute was read, in nanoseconds since 1970
 */
public record TreeState(Folder root, boolean hasDigests, NameCodec codec, long takenAt) {
  public static TreeState empty(boolean hasDigests) {
    return new TreeState(Folder.EMPTY, hasDigests, NameCodec.UTF_8, 0);
  }
}
