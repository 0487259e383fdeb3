package dev.quell.rpc;

/** The largest request that the server takes, as GetCapabilities reports it. */
final class Limits {
  static final int MESSAGE_BYTES = 256 << 20;

  /** Distances take 6 bytes for each pair of sites: 400 MB at this size. */
  static final int SITES = 8192;

  static final int OPERATIONS = 5_000_000;
  static final int CLBITS = 1_000_000;
  static final int NESTING = 100;
  static final int EXPERIMENTS = 20_000;

  private Limits() {}
}
