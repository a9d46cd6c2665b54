/** Channels and streams over a back end's open file. */
package dev.nulpad.internal.stream;
