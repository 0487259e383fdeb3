/**
 * The paper's method: token allocation by integer programming. Start at {@link
 * dev.quell.search.tap.TapMethod}.
 */
package dev.quell.search.tap;
