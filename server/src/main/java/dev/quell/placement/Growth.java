package dev.quell.placement;

import static dev.quell.plan.Layout.NONE;

import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import java.util.SplittableRandom;

/**
 * Builds a layout one qubit at a time, so that it follows the shape of the circuit's pairs.
 *
 * <p>Method: take the qubit that is most strongly tied to those that have a site, and put it on the
 * free site that is nearest to them. A weak pull to a centre keeps the whole compact. No guarantee.
 * O(pairs · sites) time.
 */
final class Growth {
  /** As a share of the pull of a qubit's partners. */
  private static final float TO_CENTRE = 0.1f;

  private Growth() {}

  /**
   * For a problem without pins at this end.
   *
   * @param weights for each interacting qubit, that of each of its partners
   */
  static Layout layout(Problem problem, float[][] weights, int centre, SplittableRandom random) {
    CouplingGraph pairs = problem.blocks().interactions();
    int[] qubits = problem.blocks().activeQubits();
    Layout layout = new Layout(problem.graph(), Layout.empty(weights.length));
    float[] tie = new float[weights.length];
    for (int next = qubits[random.nextInt(qubits.length)]; next != NONE; ) {
      problem.stop().checkCancelled();
      layout.put(next, nearestSite(problem, layout, next, weights[next], centre, tie[next]));
      for (int k = 0; k < pairs.degree(next); k++) {
        tie[pairs.neighbours(next)[k]] += weights[next][k];
      }
      next = NONE;
      for (int qubit : qubits) {
        if (layout.siteOf(qubit) == NONE && (next == NONE || tie[qubit] > tie[next])) {
          next = qubit;
        }
      }
    }
    return layout;
  }

  private static int nearestSite(
      Problem problem, Layout layout, int qubit, float[] weights, int centre, float tie) {
    float[] distance = problem.distances().cost;
    int size = problem.graph().size();
    int[] partners = problem.blocks().interactions().neighbours(qubit);
    float toCentre = tie > 0 ? TO_CENTRE * tie : 1;
    int nearest = NONE;
    float least = Float.POSITIVE_INFINITY;
    for (int site : problem.parts().sitesFor(qubit)) {
      if (layout.qubitAt(site) != NONE) {
        continue;
      }
      float cost = toCentre * distance[centre * size + site];
      for (int k = 0; k < partners.length && cost < least; k++) {
        int other = layout.siteOf(partners[k]);
        cost += other == NONE ? 0 : weights[k] * distance[other * size + site];
      }
      if (nearest == NONE || cost < least) {
        least = cost;
        nearest = site;
      }
    }
    return nearest;
  }
}
