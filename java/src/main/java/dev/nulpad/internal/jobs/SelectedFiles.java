package dev.nulpad.internal.jobs;

import dev.nulpad.internal.pattern.GlobProgram;

/**
 * A part of a layout that is known only when it is synced: copies, below {@code path}, of the files
 * that a glob selects in {@code directory}.
 */
public record SelectedFiles(String path, String directory, GlobProgram glob) {}
