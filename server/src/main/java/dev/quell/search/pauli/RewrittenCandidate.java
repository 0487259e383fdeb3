package dev.quell.search.pauli;

import dev.quell.circuit.Circuit;
import dev.quell.cost.Estimate;
import dev.quell.device.CouplingGraph;
import dev.quell.pauli.NormalForm;
import dev.quell.placement.Embedder;
import dev.quell.plan.Candidate;
import dev.quell.plan.Derivation;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Problem;
import dev.quell.plan.Source;
import dev.quell.search.pauli.Program.Piece;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A candidate whose runs of gates are replaced by networks.
 *
 * @param start the site of every qubit
 */
public record RewrittenCandidate(
    String search, Rewriting rewriting, int[] start, Estimate estimate, double margin)
    implements Candidate {
  @Override
  public int bytes() {
    int steps =
        rewriting.networks().stream().mapToInt(n -> n.steps().length + 2 * n.entry().length).sum();
    int operations =
        rewriting.pieces().stream().mapToInt(p -> p.gates().length + p.kept().length).sum();
    return Integer.BYTES * (start.length + steps + operations);
  }

  @Override
  public RewrittenCandidate polished(Problem problem, double work, SplittableRandom random) {
    return new RewritingRelocator(new RewritingPricer(problem))
        .relocate(this, Embedder.steps(work), random);
  }

  @Override
  public Derivation write(Source source, CouplingGraph graph, Runnable checkCancelled) {
    Circuit circuit = source.circuit();
    int[] tokenOf = Layout.empty(circuit.qubitCount());
    IntStream.range(0, rewriting.qubits().length)
        .forEach(token -> tokenOf[rewriting.qubits()[token]] = token);
    Layout layout = new Layout(graph, start);
    List<Plan.Step> steps = new ArrayList<>();
    for (int i = 0; i < rewriting.pieces().size(); i++) {
      Piece piece = rewriting.pieces().get(i);
      Network network = rewriting.networks().get(i);
      if (piece.gates().length + network.steps().length > 0) {
        NormalForm form =
            new NormalForm(
                circuit, piece.gates(), tokenOf, rewriting.sites().length, checkCancelled);
        steps.add(
            NetworkWriter.write(piece.gates(), form, network, rewriting.sites(), checkCancelled));
        rewriting.follow(network, layout);
      }
      for (int index : piece.kept()) {
        steps.add(
            new Plan.Apply(
                index,
                IntStream.of(circuit.operation(index).qubits()).map(layout::siteOf).toArray()));
      }
    }
    return source.deriveUnmerged(new Plan(start, layout.sites(), steps));
  }
}
