package dev.quell.routing.place;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.cost.Signal;
import dev.quell.cost.Usage;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.plan.Derivation;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Problem;
import dev.quell.polish.Relocator;
import dev.quell.pricing.Pricer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Moves a finished plan whole to quieter sites. Its schedule says just what each site runs, and how
 * long it waits, in all turns of its loops. With observables, their paths say how much each
 * matters.
 *
 * <p>Method: embed the couplers that the plan uses, weighted so. Sites on none of them then choose
 * greedily, those with most to lose first. No guarantee.
 */
public final class PlanRelocator {
  /**
   * Another place for a plan.
   *
   * @param sites the new site of each site
   * @param share its weighted loss there, over that where it is
   */
  public record Image(int[] sites, double share) {}

  private final Problem problem;
  private final Circuit circuit;
  private final LossModel model;
  private final Device device;

  /** {@code problem} is the circuit's own or, with control flow, its outline's. */
  public PlanRelocator(Problem problem, Circuit circuit) {
    this.problem = problem;
    this.circuit = circuit;
    model = problem.model();
    device = model.device();
  }

  /**
   * Places where the device can run a plan, and that keep the pins.
   *
   * @param estimate the pricer's, of the plan on {@code whole}
   */
  public List<Image> images(
      Plan plan, Estimate estimate, Device whole, long steps, SplittableRandom random) {
    int[] edges =
        plan.couplers(circuit, whole).stream()
            .mapToInt(coupler -> device.graph().edge(coupler.low(), coupler.high()))
            .toArray();
    if (IntStream.of(edges).anyMatch(edge -> edge < 0)) {
      return List.of(); // A body needs a dead coupler that its outline does without.
    }
    Schedule schedule =
        Pricer.schedule(
            model, circuit, plan, problem.blocks().translation(), problem.stop()::checkCancelled);
    Signal signal = estimate.signal();
    Usage usage =
        signal == null
            ? schedule
            : signal.exposure().weighing(schedule, Estimate.LOSS_BESIDE_SIGNAL);
    int[] inPlace = Layout.empty(device.size());
    for (int edge : edges) {
      inPlace[device.graph().low(edge)] = device.graph().low(edge);
      inPlace[device.graph().high(edge)] = device.graph().high(edge);
    }
    List<int[]> images = new ArrayList<>(List.of(inPlace));
    if (edges.length > 0) {
      images.addAll(
          Relocator.images(
              problem, edges, usage, plan.initialLayout(), plan.finalLayout(), steps, random));
    }
    double here = loss(usage, edges, IntStream.range(0, device.size()).toArray());
    List<Image> complete = new ArrayList<>();
    for (int[] partial : images) {
      int[] image = completed(partial, plan, schedule, usage);
      if (image != null && canRun(circuit, plan.steps(), image)) {
        complete.add(new Image(image, here > 0 ? loss(usage, edges, image) / here : 1));
      }
    }
    return complete;
  }

  /** With a new site for each; null if a pin cannot be kept. */
  private int @Nullable [] completed(int[] partial, Plan plan, Schedule schedule, Usage usage) {
    Layout image = new Layout(device.graph(), partial);
    for (int qubit : problem.ends().entry().qubits()) {
      int site = plan.initialLayout()[qubit];
      if (image.siteOf(site) == NONE && image.qubitAt(site) == NONE) {
        image.put(site, site);
      } else if (image.siteOf(site) != site) {
        return null;
      }
    }
    List<Integer> alone =
        IntStream.concat(
                IntStream.of(plan.initialLayout()),
                plan.steps().stream().flatMapToInt(step -> IntStream.of(step.sites())))
            .filter(site -> image.siteOf(site) == NONE)
            .distinct()
            .boxed()
            .sorted(
                Comparator.<Integer, Boolean>comparing(
                        s -> Double.isInfinite(schedule.inUseFrom(s)))
                    .thenComparingDouble(site -> -usage.siteUse().lossAt(site, 1)))
            .toList();
    for (int site : alone) {
      problem.stop().checkCancelled();
      IntStream.range(0, device.size())
          .filter(other -> image.qubitAt(other) == NONE)
          .boxed()
          .min(Comparator.comparingDouble(other -> loss(usage, site, other)))
          .ifPresent(other -> image.put(site, other));
    }
    int[] rest = workingFirst(site -> image.siteOf(site) == NONE);
    int[] free = workingFirst(site -> image.qubitAt(site) == NONE);
    IntStream.range(0, rest.length).forEach(i -> image.put(rest[i], free[i]));
    return image.sites();
  }

  private int[] workingFirst(IntPredicate test) {
    return IntStream.range(0, device.size())
        .filter(test)
        .boxed()
        .sorted(Comparator.comparing(site -> !device.site(site).inService()))
        .mapToInt(site -> site)
        .toArray();
  }

  private double loss(Usage usage, int[] edges, int[] image) {
    CouplingGraph graph = device.graph();
    BitSet busy = new BitSet();
    for (int edge : edges) {
      busy.set(image[graph.low(edge)]);
      busy.set(image[graph.high(edge)]);
    }
    double loss = 0;
    for (int edge : edges) {
      int moved = graph.edge(image[graph.low(edge)], image[graph.high(edge)]);
      loss += usage.gatesOn(edge) * model.gateLoss(moved);
      for (LossModel.Leak leak : model.leaksFrom(moved)) {
        loss += busy.get(leak.spectator()) ? usage.gatesOn(edge) * leak.loss() : 0;
      }
    }
    for (int site = 0; site < image.length; site++) {
      loss += device.site(image[site]).inService() ? loss(usage, site, image[site]) : 0;
    }
    return loss;
  }

  private double loss(Usage usage, int site, int moved) {
    return device.site(moved).inService()
        ? usage.siteUse().lossOn(site, moved) + usage.idleSeconds(site) * model.waitingRate(moved)
        : Double.POSITIVE_INFINITY;
  }

  static Derivation moved(Derivation derivation, int[] image) {
    return new Derivation(
        derivation.stages(), moved(derivation.forLast(), image), moved(derivation.plan(), image));
  }

  public static Plan moved(Plan plan, int[] image) {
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
    } else if (step instanceof Plan.Rewrite rewrite) {
      List<Plan.Gate> gates =
          rewrite.gates().stream()
              .map(gate -> new Plan.Gate(gate.gate(), gate.angle(), moved(gate.sites(), image)))
              .toList();
      return new Plan.Rewrite(
          rewrite.operations(), moved(rewrite.exits(), image), gates, rewrite.phase(), sites);
    } else if (step instanceof Plan.Flow flow) {
      List<List<Step>> bodies = flow.bodies().stream().map(body -> moved(body, image)).toList();
      return new Plan.Flow(flow.operation(), bodies, sites);
    }
    throw new IllegalStateException("cannot move " + step.getClass().getSimpleName());
  }

  private boolean canRun(Circuit source, List<Step> steps, int[] image) {
    for (Step step : steps) {
      if (step instanceof Plan.Flow routed) {
        var flow = (Operation.ControlFlow) source.operation(routed.operation()).action();
        if (!IntStream.range(0, flow.bodies().size())
            .allMatch(i -> canRun(flow.bodies().get(i).circuit(), routed.bodies().get(i), image))) {
          return false;
        }
      } else if (step instanceof Plan.Apply apply
          && !device.offers(
              source.operation(apply.operation()).instruction(), moved(step.sites(), image))) {
        return false;
      }
    }
    return true;
  }
}
