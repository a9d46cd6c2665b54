/** The memory behind {@code StringScope} and {@code NativeString}. */
package dev.nulpad.internal.scope;
