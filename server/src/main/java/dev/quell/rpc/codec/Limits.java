package dev.quell.rpc.codec;

/** The largest request that the server takes, as GetCapabilities reports it. */
public final class Limits {
  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** A message is held twice over before anything is known about it. */
  public static final int MESSAGE_BYTES = (int) Math.min(256 << 20, HEAP / 8);

  /** The rest of the heap is for the searches' own needs, the cache and the collector. */
  public static final long RESERVABLE_BYTES = HEAP / 10 * 7;

  /** Distances take 6 bytes for each pair of sites: 400 MB at this size. */
  public static final int SITES = 8192;

  public static final int OPERATIONS = 5_000_000;
  public static final int CLBITS = 1_000_000;
  static final int INSTRUCTIONS = 256;
  static final int ALTERNATIVES = 7;
  static final int OBSERVABLES = 10_000;
  public static final int NESTING = 100;

  /** An exit is a barrier on every wire, so it costs far more than its few bytes. */
  public static final int EXITS = 2000;

  public static final int EXPERIMENTS = 20_000;
  public static final int STREAMS = 10_000;

  private Limits() {}
}
