/** Reads git's repositories, indexes and ignore files, for both back ends. Not API. */
package dev.nulpad.internal.git;
