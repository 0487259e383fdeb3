/** Efforts, tuning, stopping and the thread pool. Start at {@link dev.quell.work.TrialRunner}. */
package dev.quell.work;
