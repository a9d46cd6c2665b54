package dev.nulpad.internal.nio.sys;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.DosFileAttributeView;

/** Lets Windows delete or replace a read-only file, which on Unix only its directory decides. */
public final class ReadOnlyFiles {
  private ReadOnlyFiles() {}

  public static void delete(Path path) throws IOException {
    try {
      Files.delete(path);
    } catch (AccessDeniedException failure) {
      retryWritable(path, failure, Files::delete);
    }
  }

  static void retryWritable(Path path, AccessDeniedException failure, PathResolver.Effect retry)
      throws IOException {
    DosFileAttributeView view =
        Files.getFileAttributeView(path, DosFileAttributeView.class, Host.NO_FOLLOW);
    if (!Host.IS_WINDOWS
        || !Files.exists(path, Host.NO_FOLLOW)
        || !view.readAttributes().isReadOnly()) {
      throw failure;
    }
    view.setReadOnly(false);
    try {
      retry.run(path);
    } catch (IOException again) {
      view.setReadOnly(true);
      throw again;
    }
  }
}
