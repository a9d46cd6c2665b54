package dev.nulpad.internal.base;

import java.util.Arrays;

/** A growing list of {@code int}s, without an object for each. */
public final class IntList {
  private int[] items;
  private int size;

  public IntList(int capacity) {
    items = new int[capacity];
  }

  public int size() {
    return size;
  }

  public int get(int index) {
    return items[index];
  }

  public void add(int item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, size + size / 2 + 8);
    }
    items[size++] = item;
  }

  /** Orders the items, and keeps one of each. */
  public void sortDistinct() {
    Arrays.sort(items, 0, size);
    int kept = Math.min(size, 1);
    for (int index = 1; index < size; index++) {
      if (items[index] != items[kept - 1]) {
        items[kept++] = items[index];
      }
    }
    size = kept;
  }

  public int pop() {
    return items[--size];
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  public int[] toArray() {
    return Arrays.copyOf(items, size);
  }
}
