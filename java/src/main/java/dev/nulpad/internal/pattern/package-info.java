/** Compiles globs and ignore files to automata, which both back ends run on each name. */
package dev.nulpad.internal.pattern;
