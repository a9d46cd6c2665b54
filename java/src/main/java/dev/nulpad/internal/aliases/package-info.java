/** Finds out what paths really lead to, through links, dots and bind mounts. */
package dev.nulpad.internal.aliases;
