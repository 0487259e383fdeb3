/** The forecast of an observable's signal. Start at {@link dev.quell.signal.Forecast}. */
package dev.quell.signal;
