package dev.nulpad.internal.model;

import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Names;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What a sync did. It holds nodes and names, and paths are spelled out only for a caller who asks.
 *
 * @param removed counts every entry, also those below a removed directory
 * @param made the nodes of the layout that were made or replaced
 * @param extraParents for each removed entry that the layout lacks, the node of its directory
 * @param extraNames their names, each followed by a NUL
 */
public record SyncReport(
    long kept, long removed, int[] made, int[] extraParents, byte[] extraNames) {

  /** In the order of the paths' bytes. */
  public List<String> changed(LayoutTree layout, Codec codec) {
    List<byte[]> paths = new ArrayList<>();
    for (int node : made) {
      paths.add(layout.pathBytes(node, codec));
    }
    String[] names = Codec.LATIN_1.decode(extraNames).split("\0");
    for (int extra = 0; extra < extraParents.length; extra++) {
      String parent = Codec.LATIN_1.decode(layout.pathBytes(extraParents[extra], codec));
      String path = parent.isEmpty() ? names[extra] : Names.join(parent, names[extra]);
      paths.add(path.getBytes(StandardCharsets.ISO_8859_1));
    }
    paths.sort(Arrays::compareUnsigned);
    return paths.stream().map(codec::decode).toList();
  }
}
