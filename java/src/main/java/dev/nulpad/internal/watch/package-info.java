/** Keeps a tree's state up to date from inotify's events, and scans where it cannot. Not API. */
package dev.nulpad.internal.watch;
