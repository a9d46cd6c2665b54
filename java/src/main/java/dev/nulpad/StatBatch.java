package dev.nulpad;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.model.AttributeTable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The results of {@link NativeFiles#statAll}, in the order of the paths. For each, exactly one of
 * {@link #stat} and {@link #error} is null.
 */
public final class StatBatch extends StatTable {
  private final int size;

  /** For messages: strings or {@link NativeStrings}, and empty unless a row has failed. */
  private final List<?> paths;

  StatBatch(AttributeTable table, List<?> paths) {
    super(table);
    this.size = table.size();
    this.paths = table.hasFailures() ? paths : List.of();
  }

  /** Returns the number of paths. */
  @Override
  public int size() {
    return size;
  }

  /** Returns why a path's call failed, or null if it did not. */
  public @Nullable Errno error(int index) {
    int code = errno(index);
    return code == 0 ? null : Errno.valueOf(BackendChoice.engine().errnos().error(code).name());
  }

  @Override
  String whyEmpty(int index) {
    String path =
        paths instanceof NativeStrings encoded
            ? encoded.get(index).decode(encoded.encoding())
            : paths.get(index).toString();
    ErrnoTable errnos = BackendChoice.engine().errnos();
    return Escapes.printable(Escapes.shorten(path))
        + ": "
        + errnos.reason(errno(index))
        + " ("
        + error(index)
        + ")";
  }
}
