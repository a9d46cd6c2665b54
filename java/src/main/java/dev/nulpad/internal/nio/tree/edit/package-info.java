/** Changes trees through java.nio: copies, syncs and deletes. */
package dev.nulpad.internal.nio.tree.edit;
