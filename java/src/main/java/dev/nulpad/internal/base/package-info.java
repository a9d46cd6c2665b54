/** Small helpers that depend on nothing else in nulpad. */
package dev.nulpad.internal.base;
