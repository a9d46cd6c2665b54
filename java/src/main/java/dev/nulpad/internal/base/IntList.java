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

  /** Adds an item to an ordered list, unless it is there. */
  public void addInOrder(int item) {
    int place = -Arrays.binarySearch(items, 0, size, item) - 1;
    if (place >= 0) {
      add(item);
      System.arraycopy(items, place, items, place + 1, size - 1 - place);
      items[place] = item;
    }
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
