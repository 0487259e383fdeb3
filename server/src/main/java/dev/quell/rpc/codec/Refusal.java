package dev.quell.rpc.codec;

/** The server lacks the room for a request: for now, or for good. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int NEVER = -1;

  private final int retryMillis;

  /** Overload makes thousands of these, so they have no stack trace. */
  private Refusal(String message, int retryMillis) {
    super(message, null, false, false);
    this.retryMillis = retryMillis;
  }

  public static Refusal forNow(String message, int retryMillis) {
    return new Refusal("the server is busy: " + message, retryMillis);
  }

  public static Refusal forGood(String message) {
    return new Refusal(message, NEVER);
  }

  /** Negative if trying again is useless, as in gRPC's pushback. */
  public int retryMillis() {
    return retryMillis;
  }
}
