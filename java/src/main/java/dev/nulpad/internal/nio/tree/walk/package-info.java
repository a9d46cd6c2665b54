/** Reads trees through java.nio: scans and walks. */
package dev.nulpad.internal.nio.tree.walk;
