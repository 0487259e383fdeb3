package dev.quell.search.pauli;

import com.google.common.hash.Hasher;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.device.CouplingGraph;
import dev.quell.pauli.NormalForm;
import dev.quell.plan.Layout;
import dev.quell.plan.Source;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A circuit cut into runs of gates, with the operations that are kept as they are between them.
 *
 * <p>The qubits that share gates are numbered as tokens. Each gate joins the earliest run that the
 * fences before it allow, and a fence that no two-qubit gate waits for comes after the last run.
 */
public final class Program {
  /** A tableau takes memory, and a move time, in proportion to the square of this. */
  private static final int MOST_TOKENS = 256;

  private static final int MOST_OPERATIONS = 1_000_000;

  /**
   * Indices of operations: a run of gates, which may be empty, and those that follow it unchanged.
   */
  public record Piece(int[] gates, int[] kept) {}

  private final Circuit circuit;
  private final int[] qubits;
  private final int[] tokenOf;
  private final List<Piece> pieces;
  private final List<NormalForm> forms = new ArrayList<>();

  private Program(Circuit circuit, int[] qubits, List<Piece> pieces, Runnable checkCancelled) {
    this.circuit = circuit;
    this.qubits = qubits;
    this.pieces = pieces;
    tokenOf = Layout.empty(circuit.qubitCount());
    IntStream.range(0, qubits.length).forEach(token -> tokenOf[qubits[token]] = token);
    pieces.forEach(
        piece ->
            forms.add(
                new NormalForm(circuit, piece.gates, tokenOf, qubits.length, checkCancelled)));
  }

  /** Null if the circuit is too large, or has an operation on several qubits that must be kept. */
  public static @Nullable Program of(Source source, StopCondition stop) {
    Circuit circuit = source.circuit();
    int[] qubits = source.blocks().activeQubits();
    if (qubits.length < 2
        || qubits.length > MOST_TOKENS
        || circuit.operations().size() > MOST_OPERATIONS
        || circuit.anywhere(operation -> operation.mayNeedSwaps() && !hasRotations(operation))
        || stop.outOfTime()) {
      return null;
    }
    List<Piece> pieces = cut(circuit, source.blocks().interactions());
    // Every run restores its frame, so many short ones cost much and gain nothing.
    boolean tooShort = (long) pieces.size() * qubits.length > 4L * circuit.operations().size();
    return tooShort ? null : new Program(circuit, qubits, pieces, stop::checkCancelled);
  }

  /** The same circuit, cut in another way. */
  public Program recut(List<Piece> others, Runnable checkCancelled) {
    return new Program(circuit, qubits, others, checkCancelled);
  }

  private static boolean hasRotations(Operation operation) {
    return operation.action() instanceof Operation.Gate gate && GateRotations.of(gate) != null;
  }

  private static List<Piece> cut(Circuit circuit, CouplingGraph interactions) {
    int count = circuit.operations().size();
    BitSet awaited = new BitSet();
    BitSet wiresAwaited = new BitSet();
    for (int index = count - 1; index >= 0; index--) {
      int[] wires = circuit.wires(index);
      awaited.set(index, circuit.operation(index).needsCoupler() || any(wires, wiresAwaited));
      for (int i = 0; awaited.get(index) && i < wires.length; i++) {
        wiresAwaited.set(wires[i]);
      }
    }
    List<IntList> gates = new ArrayList<>();
    List<IntList> kept = new ArrayList<>();
    IntList ending = new IntList();
    BitSet wiresEnded = new BitSet();
    int[] level = new int[circuit.wireCount()];
    for (int index = 0; index < count; index++) {
      int[] wires = circuit.wires(index);
      boolean inRun = hasRotations(circuit.operation(index)) && interactions.degree(wires[0]) > 0;
      if (!awaited.get(index) && (!inRun || any(wires, wiresEnded))) {
        ending.add(index);
        IntStream.of(wires).forEach(wiresEnded::set);
        continue;
      }
      int own = 0;
      for (int wire : wires) {
        own = Math.max(own, level[wire]);
      }
      for (int wire : wires) {
        level[wire] = inRun ? own : own + 1;
      }
      while (gates.size() <= own) {
        gates.add(new IntList());
        kept.add(new IntList());
      }
      (inRun ? gates : kept).get(own).add(index);
    }
    kept.get(kept.size() - 1).addAll(ending);
    return IntStream.range(0, gates.size())
        .mapToObj(i -> new Piece(gates.get(i).toArray(), kept.get(i).toArray()))
        .toList();
  }

  private static boolean any(int[] wires, BitSet marked) {
    for (int wire : wires) {
      if (marked.get(wire)) {
        return true;
      }
    }
    return false;
  }

  public Circuit circuit() {
    return circuit;
  }

  /** The qubit of each token. */
  public int[] qubits() {
    return qubits;
  }

  /** The token of each qubit, or -1. */
  public int[] tokens() {
    return tokenOf;
  }

  public List<Piece> pieces() {
    return pieces;
  }

  public NormalForm form(int piece) {
    return forms.get(piece);
  }

  /** Whether every rotation is on one or two qubits and no Clifford entangles, as in QAOA. */
  boolean isTwoLocal() {
    for (NormalForm form : forms) {
      if (form.rotations().stream().anyMatch(rotation -> rotation.axis().weight() > 2)
          || Stream.of(form.clifford().rows()).anyMatch(row -> row.weight() > 1)) {
        return false;
      }
    }
    return true;
  }

  /** Adds all that a search reads here, which holds no angle. */
  public void digest(Hasher hasher) {
    for (int piece = 0; piece < pieces.size(); piece++) {
      for (int[] indices : List.of(pieces.get(piece).gates, pieces.get(piece).kept)) {
        hasher.putInt(indices.length);
        IntStream.of(indices).forEach(hasher::putInt);
      }
      hasher.putInt(form(piece).rotations().size()).putInt(form(piece).turns().size());
      for (NormalForm.Rotation rotation : form(piece).rotations()) {
        rotation.axis().unsigned().forEach(hasher::putLong);
        hasher.putInt(rotation.turnsBefore());
      }
      form(piece)
          .turns()
          .forEach(
              t ->
                  hasher.putInt(
                      t.a() << 18 | t.b() << 5 | t.onA() << 3 | t.onB() << 1 | (t.quarters() & 1)));
    }
  }
}
