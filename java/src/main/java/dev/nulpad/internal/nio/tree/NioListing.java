package dev.nulpad.internal.nio.tree;

import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.WindowsListing;
import dev.nulpad.internal.spi.Listing;
import dev.nulpad.internal.text.Codec;
import java.nio.file.Path;
import java.util.List;

/** A listing that keeps java.nio's own names, since not all of them can be made from text. */
final class NioListing extends Listing {
  final List<Path> paths;

  /** Null unless the entries came with their attributes. */
  final WindowsListing windows;

  NioListing(List<Path> paths, WindowsListing windows, Codec codec) {
    super(paths.stream().map(Host.NAMES::bytes).toList(), codec);
    this.paths = paths;
    this.windows = windows;
  }
}
