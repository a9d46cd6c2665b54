/** Tells a build what has changed in a tree. Start at {@link dev.nulpad.changes.ChangeTracker}. */
package dev.nulpad.changes;
