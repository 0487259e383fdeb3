package dev.quell.plan;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Precedence;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Orders in which a circuit's nodes can run. Each lists every node, from first to last. */
public final class Orders {
  private Orders() {}

  public static int[] source(BlockGraph blocks) {
    int[] order = new int[blocks.nodeCount()];
    Arrays.setAll(order, node -> node);
    return order;
  }

  /**
   * Keeps each wire's order as in {@code order}, and runs every node as early or late as it can.
   */
  public static int[] layered(BlockGraph blocks, int[] order, boolean latest) {
    double[] layer = new double[order.length];
    double[] reached = new double[blocks.circuit().wireCount()];
    for (int node : latest ? Route.reverse(order) : order) {
      for (int wire : blocks.node(node).wires()) {
        layer[node] = Math.max(layer[node], reached[wire] + 1);
      }
      for (int wire : blocks.node(node).wires()) {
        reached[wire] = layer[node];
      }
      layer[node] = latest ? -layer[node] : layer[node];
    }
    return blocks.precedence(false).order(layer);
  }

  /** Fills one layer after another with whichever nodes commutation allows. */
  public static int[] packed(BlockGraph blocks, boolean latest, SplittableRandom random) {
    IntList ready = new IntList();
    Precedence.Progress progress = blocks.precedence(latest).start(ready::add);
    int[] busyIn = new int[blocks.circuit().wireCount()];
    IntList order = new IntList();
    IntList passedOver = new IntList();
    for (int layer = 1; ready.size() > 0; layer++) {
      int first = order.size();
      while (ready.size() > 0) {
        int node = ready.removeUnordered(random.nextInt(ready.size()));
        boolean fits = true;
        for (int wire : blocks.node(node).wires()) {
          fits &= busyIn[wire] != layer;
        }
        // A group that is far longer than the circuit is wide would take quadratic time.
        fits |= layer > busyIn.length && ready.size() > 16 * busyIn.length;
        (fits ? order : passedOver).add(node);
        for (int wire : blocks.node(node).wires()) {
          busyIn[wire] = fits ? layer : busyIn[wire];
        }
      }
      ready.addAll(passedOver);
      passedOver.clear();
      for (int i = first; i < order.size(); i++) {
        progress.complete(order.get(i));
      }
    }
    return latest ? Route.reverse(order.toArray()) : order.toArray();
  }

  /** Follows the caller's layers as far as commutation allows. */
  public static int[] callers(BlockGraph blocks) {
    return blocks.precedence(false).order(callersLayers(blocks));
  }

  /** For each node, the caller's layer of its first operation, from 1; 0 if that is in none. */
  public static double[] callersLayers(BlockGraph blocks) {
    List<int[]> layers = blocks.circuit().layers();
    double[] layerOf = new double[blocks.circuit().operations().size()];
    for (int layer = 0; layer < layers.size(); layer++) {
      for (int operation : layers.get(layer)) {
        layerOf[operation] = layer + 1;
      }
    }
    double[] priority = new double[blocks.nodeCount()];
    Arrays.setAll(priority, node -> layerOf[blocks.node(node).operations()[0]]);
    return priority;
  }
}
