package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.IntList;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a circuit's leading gates anew, so that they only make the same state from zero.
 *
 * <p>Method: take the {@link Survivors}, and move the Clifford before them, where it only has to
 * make a stabiliser state. Multiply each rotation by the stabilisers that make it shorter. A
 * stabiliser that lasts to the end gets an {@link Encoding} if that saves gates: one qubit then
 * leaves the rotations, and a few cx bring it back at the end. Greedy; O(m n²) products of Paulis
 * for m rotations on n qubits at worst.
 *
 * <p>Source: Bravyi, Gambetta, Mezzacapo and Temme, "Tapering off qubits to simulate fermionic
 * Hamiltonians", arXiv:1701.08213.
 */
final class Tapering {
  static final String NAME = "tapering";

  private static final int MOST_QUBITS = 256;

  /** For each operation. Rotations that spread further would make ladders far longer than it. */
  private static final long MOST_WEIGHT = 4;

  /** Of rotations times the square of the qubits. */
  private static final double MOST_WORK = 2e8;

  /**
   * A stage that may be worth routing.
   *
   * @param share the qubits of all its rotations, over those of the old ones
   */
  record Offer(Stage stage, double share) {}

  private final int width;
  private final Tableau clifford;
  private final Runnable checkCancelled;
  private final List<Pauli> axes = new ArrayList<>();

  private Tapering(int width, Tableau clifford, Runnable checkCancelled) {
    this.width = width;
    this.clifford = clifford;
    this.checkCancelled = checkCancelled;
  }

  /** Null if the known input has nothing to offer, or the circuit is too large. */
  static @Nullable Offer offerFor(Circuit circuit, Runnable checkCancelled) {
    int[] qubits = circuit.usedQubits().stream().toArray();
    if (qubits.length > MOST_QUBITS) {
      return null;
    }
    Head head = Head.of(circuit);
    Survivors survivors = new Survivors(circuit);
    IntList barriers = new IntList();
    IntList gates = new IntList();
    for (int index : head.body()) {
      checkCancelled.run();
      List<Twist> twists = Twist.of(circuit, index);
      if (twists == null) {
        barriers.add(index);
        continue;
      }
      gates.add(index);
      twists.forEach(twist -> survivors.add(twist, barriers.size()));
      if ((survivors.lasting().isTrivial() && survivors.areAll())
          || (double) survivors.list().size() * qubits.length * qubits.length > MOST_WORK
          || survivors.weightAdded() > MOST_WEIGHT * circuit.operations().size()) {
        return null;
      }
    }
    if (gates.size() == 0) {
      return null;
    }
    Tapering tapering = new Tapering(circuit.qubitCount(), survivors.clifford(), checkCancelled);
    List<List<Plan.Gate>> parts = tapering.write(survivors, barriers.size());
    List<Plan.Step> kept = Steps.keepingAll(circuit);
    List<Plan.Step> steps = new ArrayList<>();
    IntStream.of(head.resets()).mapToObj(kept::get).forEach(steps::add);
    steps.add(Steps.replacing(gates.toArray(), parts.get(0), qubits));
    for (int i = 0; i < barriers.size(); i++) {
      steps.add(kept.get(barriers.get(i)));
      steps.add(Steps.replacing(new int[0], parts.get(i + 1), qubits));
    }
    IntStream.of(head.tail()).mapToObj(kept::get).forEach(steps::add);
    double share = (1.0 + weight(tapering.axes.stream())) / (1 + survivors.weightAdded());
    return new Offer(new Stage.Tapering(steps, survivors.partners()), share);
  }

  /** The gates before, between and after the barriers. */
  private List<List<Plan.Gate>> write(Survivors survivors, int barriers) {
    PauliGroup group = null;
    List<Pauli> known = List.of();
    for (Survivors.Survivor survivor : survivors.list()) {
      checkCancelled.run();
      if (!survivor.after().equals(group)) {
        group = survivor.after();
        known = atTheEnd(group);
      }
      axes.add(shortened(atTheEnd(survivor.axis()), known));
    }
    List<Pauli> start = atTheEnd(survivors.atFirst());
    List<Encoding> tapered = setAside(atTheEnd(survivors.lasting()), axes);
    tapered.forEach(encoding -> start.replaceAll(encoding::reduce));
    Ladders out = new Ladders(width);
    writeBackwards(setAside(PauliGroup.of(width, start).generators(), new ArrayList<>()), out);
    List<List<Plan.Gate>> parts = new ArrayList<>();
    for (int i = 0; i < axes.size(); i++) {
      Survivors.Survivor survivor = survivors.list().get(i);
      while (parts.size() < survivor.barriers()) {
        parts.add(out.take());
      }
      out.rotate(axes.get(i), survivor.angle().total());
    }
    while (parts.size() < barriers) {
      parts.add(out.take());
    }
    writeBackwards(tapered, out);
    parts.add(out.take());
    return parts;
  }

  private static void writeBackwards(List<Encoding> encodings, Ladders out) {
    for (int i = encodings.size() - 1; i >= 0; i--) {
      encodings.get(i).write(out);
    }
  }

  private List<Pauli> atTheEnd(PauliGroup group) {
    return PauliGroup.of(width, group.generators().stream().map(this::atTheEnd).toList())
        .generators();
  }

  /**
   * What the Clifford makes of a Pauli. It has a row if it anticommutes with that row's partner.
   */
  private Pauli atTheEnd(Pauli pauli) {
    Pauli image = Pauli.on(width, 0, 0);
    Pauli back = image;
    for (int q = 0; q < width; q++) {
      int axis =
          (pauli.anticommutes(clifford.before(q, GateRotations.Z)) ? GateRotations.X : 0)
              | (pauli.anticommutes(clifford.before(q, GateRotations.X)) ? GateRotations.Z : 0);
      if (axis != 0) {
        image = image.times(Pauli.on(width, q, axis), 0);
        back = back.times(clifford.before(q, axis), 0);
      }
    }
    return back.signAgainst(pauli) > 0 ? image : image.negated();
  }

  private static Pauli shortened(Pauli axis, List<Pauli> stabilisers) {
    Pauli best = axis;
    for (Pauli stabiliser : stabilisers) {
      Pauli other = best.times(stabiliser, 0);
      best = other.weight() < best.weight() ? other : best;
    }
    return best;
  }

  /**
   * Encodes the shortest stabiliser first, and reduces the other stabilisers and the rotations by
   * it. If there are rotations, a stabiliser is passed over unless that makes them cheaper.
   */
  private List<Encoding> setAside(List<Pauli> stabilisers, List<Pauli> rotations) {
    List<Encoding> encodings = new ArrayList<>();
    while (!stabilisers.isEmpty()) {
      checkCancelled.run();
      Pauli stabiliser = Collections.min(stabilisers, Comparator.comparingInt(Pauli::weight));
      stabilisers.remove(stabiliser);
      Encoding best = null;
      long least = rotations.isEmpty() ? Long.MAX_VALUE : 2 * weight(rotations.stream()) + 1;
      for (int q = stabiliser.nextQubit(0); q >= 0; q = stabiliser.nextQubit(q + 1)) {
        Encoding encoding = new Encoding(stabiliser, q, width);
        long gates =
            stabiliser.weight()
                - 1
                + (rotations.isEmpty()
                    ? weight(stabilisers.stream().map(encoding::reduce))
                    : 2 * weight(rotations.stream().map(encoding::reduce)));
        if (gates < least) {
          least = gates;
          best = encoding;
        }
      }
      if (best != null) {
        encodings.add(best);
        stabilisers.replaceAll(best::reduce);
        rotations.replaceAll(best::reduce);
      }
    }
    return encodings;
  }

  private static long weight(Stream<Pauli> paulis) {
    return paulis.mapToLong(Pauli::weight).sum();
  }
}
