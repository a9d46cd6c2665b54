package dev.nulpad.internal.nio.tree;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Names;
import java.io.IOException;

/** Something that went wrong below the root of a tree. */
public record Failure(Place place, IOException cause) {
  public IOException forUser(String root, Codec codec) {
    return Errors.forUser(
        cause, ErrorContext.TREE_ENTRY, Names.join(root, place.text(codec)), null);
  }
}
