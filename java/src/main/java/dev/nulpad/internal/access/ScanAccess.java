package dev.nulpad.internal.access;

import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.internal.jobs.ScanSettings;

/**
 * Lets the change trackers read fields of two classes in another package. A getter or a shared
 * superclass would be public API, and a security manager can forbid reflection.
 */
public abstract class ScanAccess {
  /** Set when {@link ScanOptions} is initialised, and so before there are options to pass. */
  private static volatile ScanAccess registered;

  protected ScanAccess() {}

  public static void register(ScanAccess access) {
    registered = access;
  }

  public static ScanSettings settings(NativeFiles files, ScanOptions options) {
    return registered.read(files, options);
  }

  protected abstract ScanSettings read(NativeFiles files, ScanOptions options);
}
