package dev.nulpad.internal.strings.memory;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The memory of one scope or one file call: a bump allocator over blocks. One thread has it from
 * {@link WorkspacePool#take} until {@link #close}.
 */
public final class Workspace implements AutoCloseable {
  private static final int FIRST_POOLED_BLOCK = 4096;

  /** Small, because each of 100,000 virtual threads may have a scope open. */
  private static final int FIRST_UNPOOLED_BLOCK = 512;

  /** One block of up to this size is kept for the next user. Larger ones are freed on close. */
  private static final int LARGEST_KEPT_BLOCK = 64 << 10;

  /** Blocks double up to this size. A larger piece gets a block of its own size. */
  private static final int LARGEST_DOUBLED_BLOCK = 16 << 20;

  /** The most bytes in a scratch array that is kept. */
  public static final int LARGEST_KEPT_ARRAY = 16 << 10;

  public final Pieces pieces = new Pieces();

  // Scratch arrays, kept so that a warm scope makes no garbage. Null until they are needed.
  public byte[] bytes;
  public long[] pointers;

  /** Where {@code NativeString}s are packed. It is pooled with this, but they outlive scopes. */
  public Block slab;

  /** Pooled memory takes its small blocks from the collector, which frees them with the pool. */
  private final boolean isPooled;

  /** 1 while this is in use, if any thread may take it. Null otherwise. */
  private final AtomicInteger lock;

  /** The same for a workspace that only one thread takes, with no atomic instruction. */
  private boolean isBusy;

  /** The block being filled. */
  private Block block;

  private boolean isSecret;

  /** Whether {@link #close} has more to do than to rewind the block, which is rare. */
  private boolean needsCleaning;

  private long timesClosed;

  Workspace(boolean isPooled, AtomicInteger lock) {
    this.isPooled = isPooled;
    this.lock = lock;
    this.needsCleaning = !isPooled || lock != null;
    this.block = newBlock(isPooled ? FIRST_POOLED_BLOCK : FIRST_UNPOOLED_BLOCK);
  }

  /** False if it is in use. */
  boolean takeAsOwner() {
    boolean wasFree = !isBusy;
    isBusy = true;
    return wasFree;
  }

  boolean takeShared() {
    return lock.get() == 0 && lock.compareAndSet(0, 1);
  }

  public boolean hasAddresses() {
    return block.address != 0;
  }

  /** The block being filled, which is a new one if the last had less room. */
  public Block withRoom(int room) {
    Block current = block;
    return current.hasRoom(room) ? current : addBlock(room);
  }

  private Block addBlock(int room) {
    int size = (int) Math.min(2L * block.size, LARGEST_DOUBLED_BLOCK);
    while (size < room && size < LARGEST_KEPT_BLOCK) {
      size *= 2;
    }
    Block added = newBlock(Math.max(size, room + Long.BYTES - 1 & -Long.BYTES));
    added.previous = block;
    added.firstPiece = pieces.count();
    needsCleaning = true;
    block = added;
    return added;
  }

  private Block newBlock(int size) {
    return isPooled && size <= LARGEST_KEPT_BLOCK
        ? Block.collected(size)
        : OffHeap.get().allocate(size);
  }

  /** The block that has handed out an address or ends at it, or else null. */
  public Block blockAt(long address) {
    Block ending = null;
    for (Block next = block; next != null; next = next.previous) {
      long offset = address - next.address;
      if (offset >= 0 && offset < next.used) {
        return next;
      }
      ending = offset == next.used && offset > 0 ? next : ending;
    }
    return ending;
  }

  /** The last piece of a block that starts by an offset, or else -1. */
  public int pieceAt(Block holder, int offset) {
    int end = pieces.count();
    for (Block later = block; later != holder; later = later.previous) {
      end = later.firstPiece;
    }
    return pieces.lastAt(offset, holder.firstPiece, end);
  }

  /** Makes {@link #close} clear every block and array. */
  public void makeSecret() {
    isSecret = true;
    needsCleaning = true;
  }

  public boolean isSecret() {
    return isSecret;
  }

  /** A number that changes when this is closed. */
  public long timesClosed() {
    needsCleaning = true;
    return timesClosed;
  }

  /** If the stack overflows in here, a second call does the rest. */
  @Override
  public void close() {
    if (needsCleaning) {
      clean();
    } else {
      pieces.clear();
      block.used = 0;
      isBusy = false;
    }
  }

  /** Keeps the newest block that is the collector's, which is the largest of them. */
  private void clean() {
    for (Block next = block; isSecret && next != null; next = next.previous) {
      next.wipe();
    }
    if (isSecret && bytes != null) {
      Arrays.fill(bytes, (byte) 0);
    }
    isSecret = false;
    for (; block != null && block.free != null; block = block.previous) {
      block.free.run();
    }
    if (block != null) {
      block.previous = null;
      block.firstPiece = 0;
      block.used = 0;
    }
    pieces.clear();
    pieces.shrink();
    timesClosed++;
    needsCleaning = lock != null;
    isBusy = false;
    if (lock != null) {
      lock.lazySet(0);
    }
  }
}
