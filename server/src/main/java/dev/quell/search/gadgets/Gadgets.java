package dev.quell.search.gadgets;

import com.google.common.primitives.Ints;
import dev.quell.circuit.IntList;
import dev.quell.pauli.Pauli;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A list of rotations, grouped into gadgets.
 *
 * <p>Method: a new gadget has room for the largest coming rotation that covers its first one. A
 * rotation joins the latest gadget with room for it, unless it anticommutes with one in a later
 * gadget. One on a single token stays alone, since it would only tie gadgets to an order. Takes
 * time in proportion to the pairs of rotations that share a token.
 */
final class Gadgets {
  /** The beam's time grows with the square of this. */
  private static final int MOST_ROTATIONS = 20_000;

  private static final long MOST_PAIRS = 20_000_000;
  private static final int[] NO_GADGETS = {};

  final List<Gadget> all = new ArrayList<>();

  /** By token, the gadgets that it shares with others. */
  final int[][] on;

  /** By gadget, those that wait for it. */
  final int[][] followers;

  /** By pattern: for each rotation, its axis on each token. */
  final List<int[][]> patterns = new ArrayList<>();

  /** The levels of the gadgets on several tokens, in rising order. */
  final int[] levels;

  private record Group(BitSet room, BitSet tokens, IntList rotations, BitSet after) {}

  private Gadgets(List<Pauli> axes, List<Group> groups, int tokens) {
    Map<List<List<Integer>>, Integer> numbers = new HashMap<>();
    IntList[] sharing = IntList.array(tokens);
    IntList[] waiting = IntList.array(groups.size());
    for (Group group : groups) {
      int index = all.size();
      int[] own = group.tokens.stream().toArray();
      int[] rotations = group.rotations.toArray();
      int[][] pattern =
          IntStream.of(rotations)
              .mapToObj(r -> IntStream.of(own).map(axes.get(r)::axisOn).toArray())
              .toArray(int[][]::new);
      int number =
          numbers.computeIfAbsent(
              List.of(pattern).stream().map(Ints::asList).toList(), key -> patterns.size());
      if (number == patterns.size()) {
        patterns.add(pattern);
      }
      group.after.clear(index);
      int level =
          group.after.stream()
              .mapToObj(all::get)
              .mapToInt(earlier -> earlier.level() + (earlier.width() > 1 ? 1 : 0))
              .max()
              .orElse(0);
      all.add(new Gadget(own, rotations, number, group.after.stream().toArray(), level));
      group.after.stream().forEach(earlier -> waiting[earlier].add(index));
      if (own.length > 1) {
        IntStream.of(own).forEach(token -> sharing[token].add(index));
      }
    }
    on = IntList.toArrays(sharing);
    followers = IntList.toArrays(waiting);
    levels = all.stream().filter(g -> g.width() > 1).mapToInt(Gadget::level).sorted().toArray();
  }

  /** Null if a rotation is on more than {@code widest} tokens, or there are too many. */
  static @Nullable Gadgets of(List<Pauli> axes, int tokens, int widest, Runnable checkCancelled) {
    if (axes.size() > MOST_ROTATIONS || axes.stream().anyMatch(axis -> axis.weight() > widest)) {
      return null;
    }
    List<BitSet> supports = axes.stream().map(Gadgets::support).toList();
    IntList[] lists = IntList.array(tokens);
    for (int r = 0; r < axes.size(); r++) {
      for (int token : supports.get(r).stream().toArray()) {
        lists[token].add(r);
      }
    }
    int[][] acting = IntList.toArrays(lists);
    if (List.of(acting).stream().mapToLong(a -> (long) a.length * a.length).sum() > MOST_PAIRS) {
      return null;
    }
    return new Gadgets(axes, grouped(axes, supports, acting, checkCancelled), tokens);
  }

  private static List<Group> grouped(
      List<Pauli> axes, List<BitSet> supports, int[][] acting, Runnable checkCancelled) {
    List<Group> groups = new ArrayList<>();
    int[] groupOf = new int[axes.size()];
    for (int r = 0; r < axes.size(); r++) {
      checkCancelled.run();
      BitSet support = supports.get(r);
      BitSet after = new BitSet();
      for (int token : support.stream().toArray()) {
        for (int i = 0; acting[token][i] < r; i++) {
          if (axes.get(acting[token][i]).anticommutes(axes.get(r))) {
            after.set(groupOf[acting[token][i]]);
          }
        }
      }
      int home = support.cardinality() > 1 ? groups.size() - 1 : -1;
      int earliest = Math.max(0, after.length() - 1);
      while (home >= earliest && !covers(groups.get(home).room, support)) {
        home--;
      }
      if (home < earliest) {
        home = groups.size();
        groups.add(new Group(room(r, supports, acting), new BitSet(), new IntList(), new BitSet()));
      }
      groupOf[r] = home;
      groups.get(home).tokens.or(support);
      groups.get(home).rotations.add(r);
      groups.get(home).after.or(after);
    }
    return groups;
  }

  private static BitSet room(int first, List<BitSet> supports, int[][] acting) {
    BitSet room = supports.get(first);
    if (room.cardinality() > 1) {
      for (int later : acting[room.nextSetBit(0)]) {
        room = later > first && covers(supports.get(later), room) ? supports.get(later) : room;
      }
    }
    return room;
  }

  private static boolean covers(BitSet outer, BitSet inner) {
    for (int token = inner.nextSetBit(0); token >= 0; token = inner.nextSetBit(token + 1)) {
      if (!outer.get(token)) {
        return false;
      }
    }
    return true;
  }

  private static BitSet support(Pauli axis) {
    BitSet support = new BitSet();
    for (int token = axis.nextQubit(0); token >= 0; token = axis.nextQubit(token + 1)) {
      support.set(token);
    }
    return support;
  }

  /** The gadgets that a token shares with others. A spare one has none. */
  int[] on(int token) {
    return token < on.length ? on[token] : NO_GADGETS;
  }
}
