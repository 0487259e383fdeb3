package dev.quell.plan;

/**
 * Delays on one site with an X between each two, as {@code decoupling.proto} describes them.
 *
 * @param body its number in the request, or {@link #NO_BODY}
 * @param stretches empty, or one for each delay
 */
public record Fill(
    int site, int body, int position, boolean replacesDelay, long[] delayTicks, int[] stretches) {
  public static final int NO_BODY = -1;

  public int pulses() {
    return delayTicks.length - 1;
  }
}
