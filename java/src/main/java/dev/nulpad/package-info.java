/**
 * File calls that take Java strings to the kernel unchanged.
 *
 * <p>{@link dev.nulpad.NativeFiles} has the calls, and {@link dev.nulpad.NativeString} holds a path
 * that is encoded once. Nothing is null unless it is marked {@code @Nullable}, and any other null
 * argument throws {@link NullPointerException}. Where the native library does not load, java.nio
 * carries out the calls: see {@link dev.nulpad.Nulpad}.
 */
@NullMarked
package dev.nulpad;

import org.jspecify.annotations.NullMarked;
