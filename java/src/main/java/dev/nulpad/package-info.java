/**
 * File calls that take Java strings to the kernel unchanged.
 *
 * <p>{@link dev.nulpad.NativeFiles} has the calls, and {@link dev.nulpad.NativeString} holds a path
 * that is encoded once. Unless a member says otherwise, a null argument throws {@link
 * NullPointerException}. If the native library did not load, every call that needs it throws an
 * {@link UnsatisfiedLinkError} with the cause.
 */
package dev.nulpad;
