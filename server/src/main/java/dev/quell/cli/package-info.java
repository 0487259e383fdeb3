/** The server's flags, logs and {@link dev.quell.cli.Main}. */
package dev.quell.cli;
