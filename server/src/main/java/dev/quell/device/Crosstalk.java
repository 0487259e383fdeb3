package dev.quell.device;

/** Each native gate between {@code first} and {@code second} adds an error to a spectator. */
public record Crosstalk(int first, int second, int spectator, double addedError) {}
