/**
 * Fast strings for native calls, and file calls that take names to the kernel unchanged.
 *
 * <p>{@link dev.nulpad.StringScope} passes strings to a native call of your own, and {@link
 * dev.nulpad.ForeignText} reads those that a library gives back.
 *
 * <p>{@link dev.nulpad.NativeFiles} has the file calls, and {@link dev.nulpad.NativeString} holds a
 * path that is encoded once. Nothing is null unless it is marked {@code @Nullable}, and any other
 * null argument throws {@link NullPointerException}. Where the native library does not load,
 * java.nio carries out the calls: see {@link dev.nulpad.Nulpad}.
 */
@NullMarked
package dev.nulpad;

import org.jspecify.annotations.NullMarked;
