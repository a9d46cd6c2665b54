/**
 * A seeded property test of the calls that write, over small trees full of aliases.
 *
 * <p>{@code SafetyTest} starts a {@code Runner} in a {@code Jail}. For each seed the {@code
 * Generator} makes a {@code Scenario}: a tree, a user and a call. The {@code Stage} builds the
 * tree, each back end makes the call, and the {@code Judge} checks the resulting {@code Trial}s.
 * The {@code Shrinker} reduces a scenario that fails.
 */
package dev.nulpad.safety;
