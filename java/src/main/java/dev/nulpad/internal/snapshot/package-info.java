/** What a tree held at one moment: how that is recorded, compared and stored. Not API. */
package dev.nulpad.internal.snapshot;
