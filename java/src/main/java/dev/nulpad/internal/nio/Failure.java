package dev.nulpad.internal.nio;

import dev.nulpad.internal.Names;
import dev.nulpad.internal.Subject;
import java.io.IOException;

/** Something that went wrong below the root of a tree. */
record Failure(Descent.Place place, IOException cause) {
  IOException forUser(String root, boolean latin1) {
    return Errors.forUser(cause, Subject.TREE_ENTRY, Names.join(root, place.text(latin1)), null);
  }
}
