/**
 * The chip: sites, couplers, instructions and crosstalk. Start at {@link dev.quell.device.Device}.
 */
package dev.quell.device;
