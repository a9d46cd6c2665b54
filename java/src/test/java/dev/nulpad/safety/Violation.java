package dev.nulpad.safety;

/**
 * A broken invariant.
 *
 * @param kind the same for all failures that are probably one fault, and kept while shrinking
 */
record Violation(String kind, String detail) {}
