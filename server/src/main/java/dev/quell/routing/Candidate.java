package dev.quell.routing;

import dev.quell.cost.Estimate;
import dev.quell.routing.plan.Route;

/** A tidied route that places every qubit, with its estimate. */
record Candidate(Route route, Estimate estimate) {}
