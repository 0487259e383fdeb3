package dev.quell.device;

/** The calibration of one physical qubit. Errors are average infidelities, times are seconds. */
public record Site(
    double gateError,
    double gateSeconds,
    double readoutError,
    double readoutSeconds,
    double resetSeconds,
    double t1,
    double t2,
    boolean inService) {

  /** Stands in where nothing was measured. */
  public static final Site TYPICAL = new Site(3e-4, 32e-9, 0.01, 1e-6, 1e-6, 100e-6, 100e-6, true);

  Site outOfService() {
    return new Site(
        gateError, gateSeconds, readoutError, readoutSeconds, resetSeconds, t1, t2, false);
  }

  /** Average infidelity per second of waiting. */
  public double relaxationRate() {
    return 1 / (6 * t1) + 1 / (3 * t2);
  }

  /** The paper's E_k, which an error rate ratio multiplies. */
  public double meanError() {
    return (gateError + readoutError) / 2;
  }
}
