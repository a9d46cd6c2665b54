/** Writes or copies one entry under a temporary name, and renames it into place. */
package dev.nulpad.internal.nio.write;
