/**
 * Parity chains for Fourier transforms. Start at {@link dev.quell.search.fourier.FourierSearch}.
 */
package dev.quell.search.fourier;
