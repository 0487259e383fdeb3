package dev.quell.circuit;

/**
 * The native two-qubit gates that something takes.
 *
 * @param main of the device's main gate
 * @param second of its second gate
 * @param mainOnly of the main gate, on a coupler where the second is not used
 */
public record GateCount(int main, int second, int mainOnly) {
  public static final GateCount ZERO = of(0);

  public static GateCount of(int main) {
    return new GateCount(main, 0, main);
  }

  public int total() {
    return main + second;
  }

  public GateCount plus(GateCount other) {
    return new GateCount(main + other.main, second + other.second, mainOnly + other.mainOnly);
  }
}
