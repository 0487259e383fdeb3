package dev.quell.search.pauli;

import dev.quell.circuit.Angle;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.PhaseTracker;
import dev.quell.pauli.Tableau;
import dev.quell.pauli.Tableau.QuarterTurn;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Writes a network out as gates: cz with h or sx before it, rx, ry and rz, and one-qubit Cliffords
 * at the end. The signs, which the search ignores, come from a tableau of the gates so far.
 */
final class NetworkWriter {
  private static final String[] ROTATIONS = {"", "rx", "rz", "ry"};

  private final NormalForm form;
  private final int[] sites;
  private final Tableau written;
  private final List<QuarterTurn> turns = new ArrayList<>();
  private final List<Plan.Gate> gates = new ArrayList<>();
  private double phase;

  /** By slot, the network's names for the axes that are now X and Z. */
  private final int[] namedX;

  private final int[] namedZ;

  private NetworkWriter(NormalForm form, int[] sites, int[] entry) {
    this.form = form;
    this.sites = sites;
    Pauli[] rows = new Pauli[2 * sites.length];
    for (int row = 0; row < rows.length; row++) {
      rows[2 * entry[row / 2] + row % 2] = Pauli.on(sites.length, row / 2, 1 + row % 2);
    }
    written = new Tableau(rows);
    namedX = new int[sites.length];
    namedZ = new int[sites.length];
    Arrays.fill(namedX, GateRotations.X);
    Arrays.fill(namedZ, GateRotations.Z);
  }

  /** The form has one qubit for each slot. */
  static Plan.Rewrite write(
      int[] operations, NormalForm form, Network network, int[] sites, Runnable checkCancelled) {
    NetworkWriter writer = new NetworkWriter(form, sites, network.entry());
    for (int step : network.steps()) {
      checkCancelled.run();
      if (Move.isGate(step)) {
        writer.makeZ(Move.first(step), Move.sigma(step));
        writer.makeZ(Move.second(step), Move.tau(step));
        writer.clifford("cz", Move.first(step), Move.second(step));
      } else {
        writer.rotate(form.rotations().get(Move.rotation(step)), Move.slot(step));
      }
    }
    Tableau wanted = form.clifford();
    for (int token = 0; token < sites.length; token++) {
      writer.align(network.exit()[token], wanted.row(2 * token), wanted.row(2 * token + 1));
    }
    Angle phase = form.phase().plus(writer.cliffordPhase(network.exit(), checkCancelled));
    int[] entry = IntStream.of(network.entry()).map(slot -> sites[slot]).toArray();
    int[] exit = IntStream.of(network.exit()).map(slot -> sites[slot]).toArray();
    return new Plan.Rewrite(operations, exit, writer.gates, phase, entry);
  }

  private void makeZ(int slot, int axis) {
    if (axis != namedZ[slot]) {
      clifford(axis == namedX[slot] ? "h" : "sx", slot);
      namedX[slot] = axis == namedX[slot] ? namedZ[slot] : namedX[slot];
      namedZ[slot] = axis;
    }
  }

  private void clifford(String name, int... slots) {
    StandardGate gate = Objects.requireNonNull(StandardGate.BY_NAME.get(name));
    GateRotations rotations = Objects.requireNonNull(GateRotations.of(new Operation.Named(gate)));
    int a = slots[0];
    int b = slots[slots.length - 1];
    for (GateRotations.Turn each : rotations.turns()) {
      int quarters = (int) Math.rint(each.angle().constant() / (Math.PI / 2));
      QuarterTurn turn =
          each.first() == 0
              ? new QuarterTurn(b, each.second(), b, 0, quarters)
              : new QuarterTurn(a, each.first(), b, each.second(), quarters);
      written.append(turn);
      turns.add(turn);
    }
    phase = (phase + rotations.phase().constant()) % (2 * Math.PI);
    gates.add(
        new Plan.Gate(
            gate, null, slots.length == 1 ? new int[] {sites[a]} : new int[] {sites[a], sites[b]}));
  }

  private void rotate(NormalForm.Rotation rotation, int slot) {
    int axis = axisOf(rotation.axis(), slot);
    Angle angle = rotation.angle().times(written.before(slot, axis).signAgainst(rotation.axis()));
    gates.add(
        new Plan.Gate(
            Objects.requireNonNull(StandardGate.BY_NAME.get(ROTATIONS[axis])), angle, sites[slot]));
  }

  private int axisOf(Pauli pauli, int slot) {
    for (int axis = 1; axis <= 3; axis++) {
      if (written.before(slot, axis).signAgainst(pauli) != 0) {
        return axis;
      }
    }
    throw new IllegalStateException("a network has not gathered a Pauli on slot " + slot);
  }

  /** Turns a slot until its X and Z are the given ones. */
  private void align(int slot, Pauli x, Pauli z) {
    int axis = axisOf(z, slot);
    if (axis != GateRotations.Z) {
      clifford(axis == GateRotations.X ? "h" : "sx", slot);
    }
    if (axisOf(x, slot) != GateRotations.X) {
      clifford("s", slot);
    }
    if (written.before(slot, GateRotations.Z).signAgainst(z) < 0) {
      clifford("x", slot);
    }
    if (written.before(slot, GateRotations.X).signAgainst(x) < 0) {
      clifford("z", slot);
    }
  }

  /** The source's Clifford and then the inverse of the written one take |0...0> back to itself. */
  private double cliffordPhase(int[] exit, Runnable checkCancelled) {
    PhaseTracker tracker = new PhaseTracker(sites.length);
    for (QuarterTurn turn : form.turns()) {
      checkCancelled.run();
      tracker.apply(
          new QuarterTurn(exit[turn.a()], turn.onA(), exit[turn.b()], turn.onB(), turn.quarters()));
    }
    for (int i = turns.size() - 1; i >= 0; i--) {
      checkCancelled.run();
      QuarterTurn turn = turns.get(i);
      tracker.apply(new QuarterTurn(turn.a(), turn.onA(), turn.b(), turn.onB(), -turn.quarters()));
    }
    return tracker.phase() - phase;
  }
}
