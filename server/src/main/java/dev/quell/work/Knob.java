package dev.quell.work;

/** The tuning constants of the searches, each with its usual value and its range. */
public enum Knob {
  /** Of the work, when the circuit needs swaps. Without them, polishing is all there is to do. */
  SHARE_FOR_POLISH(0.07, 0.01, 0.3);

  final double usual;
  final double least;
  final double most;

  Knob(double usual, double least, double most) {
    this.usual = usual;
    this.least = least;
    this.most = most;
  }
}
