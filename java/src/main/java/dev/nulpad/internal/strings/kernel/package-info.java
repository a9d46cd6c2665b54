/** The ways to the library's kernels, and when they are linked. */
package dev.nulpad.internal.strings.kernel;
