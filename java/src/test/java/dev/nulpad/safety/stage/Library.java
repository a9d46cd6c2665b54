package dev.nulpad.safety.stage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.Nulpad;
import dev.nulpad.safety.scenario.Call;
import java.io.IOException;
import java.nio.file.CopyOption;
import java.nio.file.LinkOption;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;

/** Makes calls through nulpad. {@link Subject#load} loads it once for each back end. */
public final class Library implements Subject {
  public Library(String backend) {
    System.setProperty("nulpad.backend", backend);
    if (Nulpad.isAvailable() != backend.equals("native")) {
      throw new IllegalStateException("not the " + backend + " back end: " + Nulpad.describe());
    }
  }

  @Override
  public String perform(Call call) {
    IOException stop = new IOException("thrown by the progress callback");
    NativeFiles files = NativeFiles.utf8();
    if (call.threads() > 0) {
      files = files.withThreads(call.threads());
    }
    if (call.options().contains(Call.Option.THROWING_PROGRESS)) {
      files = files.withProgress(count -> Library.<RuntimeException>throwUnchecked(stop));
    }
    try {
      dispatch(files, call);
      return OK;
    } catch (IOException failure) {
      return failure == stop ? STOPPED : String.valueOf(Errno.of(failure));
    } catch (RuntimeException failure) {
      return failure.toString();
    }
  }

  private static void dispatch(NativeFiles files, Call call) throws IOException {
    String from = call.from();
    String to = call.to();
    switch (call.method()) {
      case COPY_FILE -> files.copyFile(from, to, options(call));
      case COPY_TREE -> {
        if (call.glob() == null) {
          files.copyTree(from, to, options(call));
        } else {
          files.copyTree(from, to, Glob.ant(List.of(call.glob()), List.of()), options(call));
        }
      }
      case MOVE -> files.move(from, to, options(call));
      case SYNC_TREE -> files.syncTree(to, layout(call));
      case DELETE_TREE -> files.deleteTree(to);
      case DELETE_TREES_BELOW -> files.deleteTreesBelow(to);
      case WRITE_ATOMICALLY -> files.writeAtomically(to, Call.WRITTEN.getBytes(ISO_8859_1));
      case COPY -> files.copy(from, to);
      case RENAME -> files.rename(from, to);
      case RENAME_NO_REPLACE -> files.renameNoReplace(from, to);
    }
  }

  private static CopyOption[] options(Call call) {
    List<CopyOption> options = new ArrayList<>();
    for (Call.Option option : call.options()) {
      switch (option) {
        case NOFOLLOW_LINKS -> options.add(LinkOption.NOFOLLOW_LINKS);
        case THROWING_PROGRESS -> {}
        default -> options.add(StandardCopyOption.valueOf(option.name()));
      }
    }
    return options.toArray(CopyOption[]::new);
  }

  private static Layout layout(Call call) {
    Layout.Builder builder = Layout.builder();
    for (Call.Item item : call.layout()) {
      switch (item.kind()) {
        case copy -> builder.copy(item.path(), item.argument());
        case hardLink -> builder.hardLink(item.path(), item.argument());
        case symlink -> builder.symlink(item.path(), item.argument());
        case emptyFile -> builder.emptyFile(item.path());
        case directory -> builder.directory(item.path());
      }
    }
    return builder.build();
  }

  /** Throws a checked exception where none is declared, as Kotlin can. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void throwUnchecked(Throwable thrown) throws T {
    throw (T) thrown;
  }
}
