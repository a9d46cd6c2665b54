/**
 * Copies, syncs and deletes trees, once for both back ends, by the calls of a {@code Directory}.
 */
package dev.nulpad.internal.edit;
