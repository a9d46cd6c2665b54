/**
 * The seam: what a back end must do, starting at {@link dev.nulpad.internal.Engine}, and the plain
 * values that cross it. Not API. It uses no other package of this library.
 */
package dev.nulpad.internal;
