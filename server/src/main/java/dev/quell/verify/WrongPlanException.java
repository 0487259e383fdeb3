package dev.quell.verify;

/** A plan does not do what its circuit does. Always a defect in Quell. */
public final class WrongPlanException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  WrongPlanException(String message) {
    super(message);
  }
}
