/** Reads trees for both back ends: scans and walks, and what they leave out. */
package dev.nulpad.internal.scan;
