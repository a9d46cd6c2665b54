/**
 * File calls that take Java strings to the kernel unchanged.
 *
 * <p>{@link dev.nulpad.NativeFiles} has the calls, and {@link dev.nulpad.NativeString} holds a path
 * that is encoded once. Unless a member says otherwise, a null argument throws {@link
 * NullPointerException}. Where the native library does not load, java.nio carries out the calls:
 * see {@link dev.nulpad.Nulpad}.
 */
package dev.nulpad;
