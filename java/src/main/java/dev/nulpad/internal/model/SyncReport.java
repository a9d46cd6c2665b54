package dev.nulpad.internal.model;

import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What a sync did. It holds nodes and names, and paths are spelled out only for a caller who asks.
 *
 * @param removed counts every entry, also those below a removed directory
 * @param made the nodes of the layout that were made or replaced
 * @param extras the removed entries that the layout lacks
 */
public record SyncReport(long kept, long removed, int[] made, List<Extra> extras) {
  /** An entry that was found in the layout's directory {@code parent}. */
  public record Extra(int parent, String name, int kind) {}

  /** In the order of the paths' bytes. */
  public List<String> changed(LayoutTree layout, NameCodec codec) {
    List<byte[]> paths = new ArrayList<>();
    try {
      for (int node : made) {
        paths.add(codec.encode(layout.path(node)));
      }
      for (Extra extra : extras) {
        paths.add(
            codec.encode(
                extra.parent == 0 ? extra.name : layout.path(extra.parent) + "/" + extra.name));
      }
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
    paths.sort(Arrays::compareUnsigned);
    return paths.stream().map(codec::decode).toList();
  }
}
