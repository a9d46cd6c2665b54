/** Records that outlive a call: those of {@code NativeString} and {@code NativeStrings}. */
package dev.nulpad.internal.strings.store;
