package dev.nulpad.internal.nio;

import dev.nulpad.internal.Codec;
import dev.nulpad.internal.Names;
import dev.nulpad.internal.Subject;
import java.io.IOException;

/** Something that went wrong below the root of a tree. */
record Failure(Place place, IOException cause) {
  IOException forUser(String root, Codec codec) {
    return Errors.forUser(cause, Subject.TREE_ENTRY, Names.join(root, place.text(codec)), null);
  }
}
