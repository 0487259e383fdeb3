package dev.quell.cost;

/**
 * Where in a circuit a wait is, so that pulses can be put there.
 *
 * @param body its number in the request, or -1
 * @param position the index of the operation that it comes before
 * @param isDelay whether it is that operation
 * @param isOpen false where pulses would spoil what the author wrote: in a twirled box, or beside a
 *     stretch
 * @param syncedAt when, in the schedule's time, the site next meets another
 */
public record Wait(int body, int position, boolean isDelay, boolean isOpen, double syncedAt) {}
