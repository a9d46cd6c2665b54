/** Open directories of a tree: a cursor for scans, and the single calls that change one. */
package dev.nulpad.internal.nio.tree;
