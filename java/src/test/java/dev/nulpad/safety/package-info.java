/**
 * A seeded property test of the calls that write, over small trees full of aliases.
 *
 * <p>{@code SafetyTest} starts a {@code Runner} in a jail. Each seed gives a {@code scenario}: a
 * tree, a user and a call. The {@code stage} builds the tree and makes the call, and one of the
 * {@code examiners} decides how the call is disturbed and which {@code checks} must hold. The
 * {@code Shrinker} reduces a scenario that fails.
 */
package dev.nulpad.safety;
