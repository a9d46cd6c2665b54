/**
 * The java.nio back end, for wherever the library does not load. Not API. Inside it a failure is
 * any {@link java.io.IOException}; {@code Errors} gives it its error number on the way out.
 */
package dev.nulpad.internal.nio;
