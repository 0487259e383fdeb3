package dev.quell.routing.flow;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.device.Device;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Problem;
import dev.quell.polish.Relocator;
import dev.quell.pricing.Pricer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Moves a whole plan with control flow to quieter sites. An outline only sketches its bodies, but
 * the finished plan's schedule says just what each site runs, and how long it waits, in all turns.
 *
 * <p>Method: embed the couplers that the plan uses, weighted by the schedule. Sites on none of them
 * then choose greedily, those with most to lose first. No guarantee.
 */
public final class FlowRelocator {
  private final Problem outline;
  private final Circuit circuit;
  private final LossModel model;
  private final Device device;

  /** {@code outline} is the problem of the circuit's outline. */
  public FlowRelocator(Problem outline, Circuit circuit) {
    this.outline = outline;
    this.circuit = circuit;
    model = outline.model();
    device = model.device();
  }

  /** Moved copies that the device can run, and that keep the pins. {@code whole} has the plan. */
  public List<Plan> copies(Plan plan, Device whole, long steps, SplittableRandom random) {
    int[] edges =
        plan.couplers(circuit, whole).stream()
            .mapToInt(coupler -> device.graph().edge(coupler.low(), coupler.high()))
            .toArray();
    if (IntStream.of(edges).anyMatch(edge -> edge < 0)) {
      return List.of(); // A body needs a dead coupler that the outline does without.
    }
    Schedule usage =
        Pricer.schedule(
            model, circuit, plan, outline.blocks().translation(), outline.stop()::checkCancelled);
    int[] inPlace = Layout.empty(device.size());
    for (int edge : edges) {
      inPlace[device.graph().low(edge)] = device.graph().low(edge);
      inPlace[device.graph().high(edge)] = device.graph().high(edge);
    }
    List<int[]> images = new ArrayList<>(List.of(inPlace));
    if (edges.length > 0) {
      images.addAll(
          Relocator.images(
              outline, edges, usage, plan.initialLayout(), plan.finalLayout(), steps, random));
    }
    List<Plan> copies = new ArrayList<>();
    for (int[] partial : images) {
      int[] image = completed(partial, plan, usage);
      Plan moved = image == null ? null : moved(plan, image);
      if (moved != null && canRun(circuit, moved.steps())) {
        copies.add(moved);
      }
    }
    return copies;
  }

  /** With a new site for each that holds a qubit; null if a pin cannot be kept. */
  private int @Nullable [] completed(int[] partial, Plan plan, Schedule usage) {
    Layout image = new Layout(device.graph(), partial);
    for (int qubit : outline.ends().entry().qubits()) {
      int site = plan.initialLayout()[qubit];
      if (image.siteOf(site) == NONE && image.qubitAt(site) == NONE) {
        image.put(site, site);
      } else if (image.siteOf(site) != site) {
        return null;
      }
    }
    List<Integer> alone =
        IntStream.of(plan.initialLayout())
            .filter(site -> image.siteOf(site) == NONE)
            .boxed()
            .sorted(
                Comparator.<Integer, Boolean>comparing(s -> Double.isInfinite(usage.inUseFrom(s)))
                    .thenComparingDouble(site -> -usage.siteUse().lossAt(site, 1)))
            .toList();
    for (int site : alone) {
      outline.stop().checkCancelled();
      IntStream.range(0, device.size())
          .filter(other -> image.qubitAt(other) == NONE)
          .boxed()
          .min(Comparator.comparingDouble(other -> loss(usage, site, other)))
          .ifPresent(other -> image.put(site, other));
    }
    return image.sites();
  }

  private double loss(Schedule usage, int site, int moved) {
    return device.site(moved).inService()
        ? usage.siteUse().lossOn(site, moved) + usage.idleSeconds(site) * model.waitingRate(moved)
        : Double.POSITIVE_INFINITY;
  }

  private static Plan moved(Plan plan, int[] image) {
    return new Plan(
        moved(plan.initialLayout(), image),
        moved(plan.finalLayout(), image),
        moved(plan.steps(), image));
  }

  private static int[] moved(int[] sites, int[] image) {
    return IntStream.of(sites).map(site -> image[site]).toArray();
  }

  private static List<Step> moved(List<Step> steps, int[] image) {
    return steps.stream().map(step -> moved(step, image)).toList();
  }

  private static Step moved(Step step, int[] image) {
    int[] sites = moved(step.sites(), image);
    if (step instanceof Plan.Apply apply) {
      return new Plan.Apply(apply.operation(), sites);
    } else if (step instanceof Plan.Swap) {
      return new Plan.Swap(sites);
    } else if (step instanceof Plan.FusedSwap fused) {
      return new Plan.FusedSwap(fused.operation(), fused.fusion(), sites);
    } else if (step instanceof Plan.BasisChange u) {
      return new Plan.BasisChange(u.theta(), u.phi(), u.lambda(), sites);
    } else if (step instanceof Plan.Flow flow) {
      List<List<Step>> bodies = flow.bodies().stream().map(body -> moved(body, image)).toList();
      return new Plan.Flow(flow.operation(), bodies, sites);
    }
    throw new IllegalStateException("cannot move " + step.getClass().getSimpleName());
  }

  private boolean canRun(Circuit source, List<Step> steps) {
    for (Step step : steps) {
      if (step instanceof Plan.Flow routed) {
        var flow = (Operation.ControlFlow) source.operation(routed.operation()).action();
        if (!IntStream.range(0, flow.bodies().size())
            .allMatch(i -> canRun(flow.bodies().get(i).circuit(), routed.bodies().get(i)))) {
          return false;
        }
      } else if (step instanceof Plan.Apply apply
          && !device.offers(source.operation(apply.operation()).instruction(), step.sites())) {
        return false;
      }
    }
    return true;
  }
}
