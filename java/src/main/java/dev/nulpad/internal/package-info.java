/** Everything that is not API. docs/architecture.md shows how its packages are layered. */
package dev.nulpad.internal;
