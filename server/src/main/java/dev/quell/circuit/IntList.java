package dev.quell.circuit;

import java.util.Arrays;

/** A growing list of ints, for loops in which boxing shows in the profile. */
public final class IntList {
  private int[] values = new int[4];
  private int size;

  public static IntList[] array(int count) {
    IntList[] lists = new IntList[count];
    Arrays.setAll(lists, i -> new IntList());
    return lists;
  }

  public static int[][] toArrays(IntList[] lists) {
    int[][] arrays = new int[lists.length][];
    Arrays.setAll(arrays, i -> lists[i].toArray());
    return arrays;
  }

  public void add(int value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, 2 * size);
    }
    values[size++] = value;
  }

  public void addAll(IntList other) {
    for (int i = 0; i < other.size; i++) {
      add(other.values[i]);
    }
  }

  public int get(int index) {
    return values[index];
  }

  /** Removes an element in constant time by moving the last one into its place. */
  public int removeUnordered(int index) {
    int removed = values[index];
    values[index] = values[--size];
    return removed;
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  public int[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
