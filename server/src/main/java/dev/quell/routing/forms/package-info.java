/** Chooses among the forms of a circuit. Start at {@link dev.quell.routing.forms.FormRace}. */
package dev.quell.routing.forms;
