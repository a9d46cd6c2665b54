/** The rules for names, whose bytes must come back unchanged, in plain Java. */
package dev.nulpad.internal.strings.names;
