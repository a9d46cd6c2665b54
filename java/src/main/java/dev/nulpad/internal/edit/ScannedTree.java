package dev.nulpad.internal.edit;

import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Children;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.strings.names.NameCodec;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A directory that is to be copied, as it was scanned. The scan comes first, so that nothing is
 * made from a source that cannot be listed, and what the copy makes is never read again. The root
 * is entry -1.
 */
public final class ScannedTree {
  /** All entries but the directories that neither match the glob nor hold a match. */
  public final BitSet selected = new BitSet();

  /** Those that are selected. */
  final Children children;

  final Entries entries;
  private final Attributes root;
  private final NameCodec codec;

  /** {@code root} is from before the scan, which may change its access time. */
  public ScannedTree(Attributes root, Entries entries, GlobProgram glob, NameCodec codec) {
    this.root = root;
    this.entries = entries;
    this.codec = codec;
    for (int entry = size() - 1; entry >= 0; entry--) {
      if (glob == null
          || selected.get(entry)
          || kind(entry) != FileKinds.DIRECTORY
          || glob.matches(path(entry))) {
        selected.set(entry);
        selected.set(parent(entry) < 0 ? entry : parent(entry));
      }
    }
    children = new Children(size(), entry -> selected.get(entry) ? parent(entry) : Children.NONE);
  }

  /** For a root that is not a directory. */
  public static ScannedTree of(Attributes root, NameCodec codec) {
    Entries none =
        new Entries(
            AttributeTable.withRows(0),
            new byte[0],
            new int[0],
            new byte[0],
            new int[0],
            List.of());
    return new ScannedTree(root, none, null, codec);
  }

  public int size() {
    return entries.kinds().length;
  }

  public int kind(int entry) {
    return entries.kinds()[entry];
  }

  public int parent(int entry) {
    return entries.parents()[entry];
  }

  public String name(int entry) {
    return entries.name(entry, codec);
  }

  public String path(int entry) {
    return entries.path(entry, codec);
  }

  public Attributes status(int entry) {
    return entry < 0 ? root : entries.attributes().get(entry);
  }

  /** Both scans must be sorted, and have attributes. */
  public boolean isUnchangedIn(ScannedTree later) {
    boolean isUnchanged =
        Arrays.equals(entries.names(), later.entries.names())
            && Arrays.equals(entries.nameEnds(), later.entries.nameEnds());
    for (int entry = 0; isUnchanged && entry < size(); entry++) {
      isUnchanged = status(entry).isUnchangedIn(later.status(entry));
    }
    return isUnchanged;
  }
}
