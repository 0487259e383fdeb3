/** Schedules of crosstalk experiments. Start at {@link dev.quell.coloring.ExperimentScheduler}. */
package dev.quell.coloring;
