package dev.quell.circuit;

/** Numbers the rounds of a circuit, where a round is all the blocks that are ready together. */
public final class Rounds {
  private Rounds() {}

  /** For each node, the number of blocks on the longest chain that must come before it. */
  public static int[] of(BlockGraph blocks) {
    Precedence precedence = blocks.precedence(false);
    int[] roundOf = new int[blocks.nodeCount()];
    int[] roundAfter = new int[precedence.groupCount()];
    for (int node = 0; node < roundOf.length; node++) {
      for (int group : precedence.groupsOf(node)) {
        int previous = precedence.previous(group);
        roundOf[node] = Math.max(roundOf[node], previous < 0 ? 0 : roundAfter[previous]);
      }
      int after = roundOf[node] + (blocks.isBlock(node) ? 1 : 0);
      for (int group : precedence.groupsOf(node)) {
        roundAfter[group] = Math.max(roundAfter[group], after);
      }
    }
    return roundOf;
  }
}
