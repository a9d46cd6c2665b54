/** Paths as text: how they are split and joined, converted for java.nio, and refused. */
package dev.nulpad.internal.paths;
