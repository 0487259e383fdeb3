package dev.quell.circuit;

import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;

/**
 * A partial order in which each item belongs to one group on each of its wires, and may start once
 * the group before each of those is complete. Its size is linear where the DAG's is quadratic.
 */
public final class Precedence {
  private final int[][] groupsOf;
  private final int[][] members;
  private final int[] previous;
  private final int[] next;

  private Precedence(int[][] groupsOf, int[][] members, int[] previous, int[] next) {
    this.groupsOf = groupsOf;
    this.members = members;
    this.previous = previous;
    this.next = next;
  }

  /** Items are listed in a valid order; {@code groupsOf} runs parallel to {@code wiresOf}. */
  public static Precedence of(int wireCount, int[][] wiresOf, int[][] groupsOf) {
    int groupCount = 0;
    for (int[] groups : groupsOf) {
      for (int group : groups) {
        groupCount = Math.max(groupCount, group + 1);
      }
    }
    int[] sizes = new int[groupCount];
    int[] previous = filled(groupCount);
    int[] next = filled(groupCount);
    int[] latest = filled(wireCount);
    for (int item = 0; item < groupsOf.length; item++) {
      for (int side = 0; side < groupsOf[item].length; side++) {
        int group = groupsOf[item][side];
        int before = latest[wiresOf[item][side]];
        if (sizes[group]++ == 0 && before >= 0) {
          previous[group] = before;
          next[before] = group;
        }
        latest[wiresOf[item][side]] = group;
      }
    }
    int[][] members = new int[groupCount][];
    Arrays.setAll(members, group -> new int[sizes[group]]);
    for (int item = groupsOf.length - 1; item >= 0; item--) {
      for (int group : groupsOf[item]) {
        members[group][--sizes[group]] = item;
      }
    }
    return new Precedence(groupsOf, members, previous, next);
  }

  private static int[] filled(int length) {
    int[] none = new int[length];
    Arrays.fill(none, -1);
    return none;
  }

  /** The same order, read from the end. */
  public Precedence reversed() {
    return new Precedence(groupsOf, members, next, previous);
  }

  public int itemCount() {
    return groupsOf.length;
  }

  public int groupCount() {
    return members.length;
  }

  public int[] groupsOf(int item) {
    return groupsOf[item];
  }

  public int[] members(int group) {
    return members[group];
  }

  /** The group before this one on its wire, or -1. */
  public int previous(int group) {
    return previous[group];
  }

  /** The group after this one on its wire, or -1. */
  public int next(int group) {
    return next[group];
  }

  /** A valid order that always takes the ready item of lowest priority, then of lowest index. */
  public int[] order(double[] priority) {
    PriorityQueue<Integer> ready =
        new PriorityQueue<>(
            (a, b) ->
                priority[a] == priority[b] ? a - b : Double.compare(priority[a], priority[b]));
    Progress progress = new Progress(ready::add);
    int[] order = new int[itemCount()];
    for (int i = 0; i < order.length; i++) {
      order[i] = ready.remove();
      progress.complete(order[i]);
    }
    return order;
  }

  /** Starts a walk through the items, reporting each one as it becomes ready. */
  public Progress start(IntConsumer onReady) {
    return new Progress(onReady);
  }

  /** Which items have been completed so far. */
  public final class Progress {
    private final int[] unfinished = new int[members.length];
    private final int[] blockedBy = new int[groupsOf.length];
    private final IntConsumer onReady;

    private Progress(IntConsumer onReady) {
      this.onReady = onReady;
      Arrays.setAll(unfinished, group -> members[group].length);
      for (int item = 0; item < blockedBy.length; item++) {
        for (int group : groupsOf[item]) {
          blockedBy[item] += previous[group] >= 0 ? 1 : 0;
        }
        if (blockedBy[item] == 0) {
          onReady.accept(item);
        }
      }
    }

    public void complete(int item) {
      for (int group : groupsOf[item]) {
        if (--unfinished[group] == 0 && next[group] >= 0) {
          for (int waiting : members[next[group]]) {
            if (--blockedBy[waiting] == 0) {
              onReady.accept(waiting);
            }
          }
        }
      }
    }
  }
}
