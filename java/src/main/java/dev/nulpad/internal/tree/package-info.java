/** Threads and open directories for the work on trees that is written in Java. */
package dev.nulpad.internal.tree;
