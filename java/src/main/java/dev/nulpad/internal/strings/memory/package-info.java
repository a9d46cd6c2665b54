/** Off-heap memory, and the one pool of it that scopes and file calls share. */
package dev.nulpad.internal.strings.memory;
