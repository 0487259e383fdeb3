package dev.quell.search.gadgets;

/**
 * Rotations that run together, once their few tokens are on connected slots.
 *
 * @param rotations their indices in the normal form, in order
 * @param pattern a number that it shares with the gadgets that have the same axes on their tokens
 * @param after the gadgets that must run before it
 * @param level the most gadgets on several tokens that must run before it, one after the other
 */
record Gadget(int[] tokens, int[] rotations, int pattern, int[] after, int level) {
  int width() {
    return tokens.length;
  }
}
