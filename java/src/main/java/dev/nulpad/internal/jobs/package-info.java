/**
 * What a copy, a move or a sync decides, for both back ends. Each job first finds out what its
 * paths really lead to, refuses what would lose a file, and only then lets the back end write.
 */
package dev.nulpad.internal.jobs;
