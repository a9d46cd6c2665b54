/** One call on each of many paths, for both back ends. */
package dev.nulpad.internal.batch;
