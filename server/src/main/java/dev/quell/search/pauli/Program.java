package dev.quell.search.pauli;

import dev.quell.circuit.Circuit;
import dev.quell.pauli.NormalForm;
import dev.quell.plan.Layout;
import dev.quell.plan.Source;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A circuit cut into runs of gates, with the operations that are kept as they are between them.
 *
 * <p>The qubits that share gates are numbered as tokens.
 */
public final class Program {
  /**
   * Indices of operations: a run of gates, which may be empty, and those that follow it unchanged.
   */
  public record Piece(int[] gates, int[] kept) {}

  private static final int MOST_TOKENS_FOR_BEAMS = 256;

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

  /** Null if {@link Eligibility} rules the circuit out, or time has run out. */
  public static @Nullable Program of(Source source, StopCondition stop) {
    Circuit circuit = source.circuit();
    int[] qubits = source.unmerged().activeQubits();
    if (!Eligibility.canRewrite(circuit, qubits.length) || stop.outOfTime()) {
      return null;
    }
    List<Piece> pieces = Cutter.cut(circuit, source.unmerged().interactions());
    if (!Eligibility.runsAreLongEnough(circuit, qubits.length, pieces.size())) {
      return null;
    }
    Program program = new Program(circuit, qubits, pieces, stop::checkCancelled);
    return program.forms.stream().allMatch(form -> form.rotations().size() < Move.MOST_ROTATIONS)
        ? program
        : null;
  }

  /** A beam's state takes memory, and its move time, in proportion to the square of the tokens. */
  public boolean suitsBeams() {
    return qubits.length <= MOST_TOKENS_FOR_BEAMS;
  }

  /** The same circuit, cut in another way. */
  public Program recut(List<Piece> others, Runnable checkCancelled) {
    return new Program(circuit, qubits, others, checkCancelled);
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

  public int rotationCount() {
    return forms.stream().mapToInt(form -> form.rotations().size()).sum();
  }

  public boolean entangles() {
    return forms.stream().anyMatch(NormalForm::entangles);
  }

  /** Whether every rotation is on one or two qubits and no Clifford entangles, as in QAOA. */
  public boolean isTwoLocal() {
    return !entangles()
        && forms.stream()
            .flatMap(form -> form.rotations().stream())
            .allMatch(rotation -> rotation.axis().weight() <= 2);
  }
}
