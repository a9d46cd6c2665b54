package dev.nulpad.internal.nio.tree;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;

/** Something that went wrong below the root of a tree. */
public record Failure(Place place, IOException cause) {
  public IOException forUser(String root, NameCodec codec) {
    return Errors.forUser(
        cause, ErrorContext.TREE_ENTRY, PathStrings.join(root, place.text(codec)), null);
  }
}
