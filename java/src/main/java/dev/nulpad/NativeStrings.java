package dev.nulpad;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.names.Refusal;
import dev.nulpad.internal.strings.store.RecordStore;
import java.lang.ref.Reference;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * An append-only list of C strings, packed off the heap with no object for each.
 *
 * <pre>{@code
 * NativeStrings inputs = NativeStrings.of(Encoding.UTF_8, paths);
 * StatBatch stats = NativeFiles.utf8().statAll(inputs);
 * }</pre>
 *
 * <p>A path takes 7 to 14 bytes beyond its contents, and 8 more once {@link #argv} is called. The
 * memory counts as direct buffer memory, and returns when the list and the strings taken from it
 * are unreachable. One string keeps up to 512 KiB of its neighbours alive.
 *
 * <p>The list is thread-safe, and an iterator sees strings appended while it runs. Elements cannot
 * be removed, replaced or inserted. It holds up to 268,435,454 strings.
 */
public final class NativeStrings extends AbstractList<NativeString> implements RandomAccess {
  private final Encoding encoding;

  /** Also the lock. */
  final RecordStore store;

  /** The last is current. C may still hold the others. */
  private final List<Block> pointerTables = new ArrayList<>(0);

  private int pointers;

  /** Creates an empty list whose texts will be encoded in {@code encoding}. */
  public NativeStrings(Encoding encoding) {
    this.encoding = Objects.requireNonNull(encoding, "encoding");
    this.store = new RecordStore(encoding.codec());
  }

  /**
   * Creates a list of the encoded texts.
   *
   * @throws IllegalArgumentException as {@link #appendAll} does
   */
  public static NativeStrings of(Encoding encoding, Collection<String> texts) {
    NativeStrings strings = new NativeStrings(encoding);
    strings.appendAll(texts);
    return strings;
  }

  /**
   * Encodes and appends one text, and returns the new element.
   *
   * @throws IllegalArgumentException as {@link NativeString#of(String, Encoding)} does
   */
  public NativeString append(String text) {
    List<String> one = List.of(Objects.requireNonNull(text, "text"));
    synchronized (store) {
      append(one, null);
      return get(store.size() - 1);
    }
  }

  /**
   * Encodes and appends every text, or none if this throws.
   *
   * @throws IllegalArgumentException with the text's position and the index in it, if a text holds
   *     a NUL or a character that the encoding cannot carry; or if the list would be too long
   */
  public void appendAll(Collection<String> texts) {
    // Before the copy, for which a list that is too long may not leave enough heap.
    store.checkRoom(texts.size());
    append(Checks.snapshot(texts, "texts"), "texts");
  }

  /**
   * Appends a copy of a string's bytes, and returns true.
   *
   * @throws IllegalArgumentException if the string holds a NUL
   */
  @Override
  public boolean add(NativeString string) {
    if (!string.isCString()) {
      throw Refusal.ofNul(string.decode(encoding)).asIllegalArgument();
    }
    store.append(string.encoded);
    return true;
  }

  /** Returns a view of the string at {@code index}. Nothing is copied. */
  @Override
  public NativeString get(int index) {
    return new NativeString(store.get(index));
  }

  /** Returns the number of strings. */
  @Override
  public int size() {
    return store.size();
  }

  /** Returns the encoding in which texts are appended. */
  public Encoding encoding() {
    return encoding;
  }

  /**
   * Returns the address of a {@code char *[]} with every string so far, and then {@code NULL}.
   *
   * <p>The array and its strings stay valid while this list is reachable, so follow their last use
   * with {@link Reference#reachabilityFence}. Appends do not change the array, but a later call of
   * this method may extend it in place.
   *
   * @throws UnsupportedOperationException as {@link StringScope#text()} does
   */
  public long argv() {
    synchronized (store) {
      int size = store.size();
      Block table = pointerTables.isEmpty() ? null : pointerTables.get(pointerTables.size() - 1);
      if (table == null || table.size / Long.BYTES <= size) {
        long slots = Math.max(size + 1L, Math.min(2L * pointers, Integer.MAX_VALUE / Long.BYTES));
        table = Block.collected((int) slots * Long.BYTES);
        pointerTables.add(table);
        pointers = 0;
      }
      for (; pointers < size; pointers++) {
        table.bytes.putLong(pointers * Long.BYTES, store.get(pointers).address());
      }
      return Records.requireAddress(table.address);
    }
  }

  private void append(List<String> texts, @Nullable String list) {
    try {
      store.appendAll(texts, list);
    } catch (Refusal refusal) {
      throw refusal.asIllegalArgument();
    }
  }
}
