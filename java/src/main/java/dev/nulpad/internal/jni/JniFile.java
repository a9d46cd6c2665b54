package dev.nulpad.internal.jni;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.IntToLongFunction;

/** An open descriptor as a file. */
final class JniFile implements OpenFile {
  private static final long KEEP_POSITION = -1;

  private final Descriptor descriptor;

  private JniFile(Descriptor descriptor) {
    this.descriptor = descriptor;
  }

  static OpenFile on(Descriptor descriptor) {
    return new JniFile(descriptor);
  }

  /** A buffer without an array is copied: its owner might free it during a native call. */
  @Override
  public int read(ByteBuffer target) throws IOException {
    int start = target.position();
    int room = target.remaining();
    return (int)
        call(
            file -> {
              if (target.hasArray()) {
                long count = Native.read(file, target.array(), target.arrayOffset() + start, room);
                target.position(start + (int) Math.max(count, 0));
                return count;
              }
              try (Workspace workspace = WorkspacePool.take()) {
                Block copy = workspace.withRoom(room);
                long count = Native.readDirect(file, copy.address, room);
                target.put(copy.bytes.slice(0, (int) Math.max(count, 0)));
                return count;
              }
            });
  }

  @Override
  public void write(ByteBuffer source) throws IOException {
    int start = source.position();
    int length = source.remaining();
    call(
        file -> {
          long count;
          if (source.hasArray()) {
            count = Native.write(file, source.array(), source.arrayOffset() + start, length);
          } else {
            try (Workspace workspace = WorkspacePool.take()) {
              Block copy = workspace.withRoom(length);
              copy.bytes.put(0, source, start, length);
              count = Native.writeDirect(file, copy.address, length);
            }
          }
          source.position(start + (int) Math.max(count, 0));
          return count;
        });
  }

  @Override
  public long position() throws IOException {
    return call(file -> Native.seek(file, KEEP_POSITION));
  }

  @Override
  public void position(long position) throws IOException {
    call(file -> Native.seek(file, position));
  }

  @Override
  public long size() throws IOException {
    return call(Native::size);
  }

  @Override
  public void setSize(long size) throws IOException {
    call(file -> Native.setSize(file, size));
  }

  @Override
  public long pending() throws IOException {
    return call(Native::pending);
  }

  @Override
  public Attributes stat() throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      call(file -> Native.fstat(file, Operands.attributesAddress(workspace)));
      return Operands.attributes(workspace);
    }
  }

  @Override
  public void force() throws IOException {
    call(Native::sync);
  }

  @Override
  public boolean isOpen() {
    return descriptor.isOpen();
  }

  @Override
  public void close() throws IOException {
    descriptor.close();
  }

  private long call(IntToLongFunction call) throws IOException {
    long status = descriptor.use((file, first, second) -> call.applyAsLong(file), 0, 0);
    return Failures.check(status, ErrorContext.FILE, descriptor.path(), null);
  }
}
