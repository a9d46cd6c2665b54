package dev.nulpad.safety.checks;

/**
 * A broken invariant.
 *
 * @param kind the same for all failures that are probably one fault, and kept while shrinking
 */
public record Violation(String kind, String detail) {}
