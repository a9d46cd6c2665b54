package dev.nulpad.internal.model;

/** How many entries a sync kept, made and removed. */
public record SyncCounts(long kept, long made, long removed) {}
