package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.Attributes;
import java.io.IOException;
import java.nio.ByteBuffer;

/** An open file. {@code Channel} lets the calls that use the position take turns. */
public interface OpenFile {
  /** Reads with one system call, and moves the buffer. Returns 0 at the end. */
  int read(ByteBuffer target) throws IOException;

  /** Writes with one system call, and moves the buffer past what was taken. */
  void write(ByteBuffer source) throws IOException;

  long position() throws IOException;

  void position(long position) throws IOException;

  /** May use the position. */
  long size() throws IOException;

  void setSize(long size) throws IOException;

  /** How many bytes wait in a pipe, or 0 if that is unknown. */
  long pending() throws IOException;

  Attributes stat() throws IOException;

  void force() throws IOException;

  boolean isOpen();

  void close() throws IOException;
}
