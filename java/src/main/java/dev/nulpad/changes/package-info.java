/** Tells a build what has changed in a tree. Start at {@link dev.nulpad.changes.ChangeTracker}. */
@NullMarked
package dev.nulpad.changes;

import org.jspecify.annotations.NullMarked;
