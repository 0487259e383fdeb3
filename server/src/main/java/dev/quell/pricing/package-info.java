/** The one price of a finished plan. Start at {@link dev.quell.pricing.Pricer}. */
package dev.quell.pricing;
