/**
 * Beam searches over swaps. Start at {@link dev.quell.search.beam.BeamSearch}, then {@link
 * dev.quell.search.beam.BeamPopulation}.
 */
package dev.quell.search.beam;
