/** Open directories of a tree, with the single calls that read and change it. */
package dev.nulpad.internal.nio.tree;
