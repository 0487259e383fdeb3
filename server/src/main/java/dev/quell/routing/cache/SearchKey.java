package dev.quell.routing.cache;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateCount;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Merger;
import dev.quell.circuit.Node;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Precedence;
import dev.quell.device.Device;
import dev.quell.device.IdleErrors;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.plan.PulseCounts;
import dev.quell.routing.request.Request;
import dev.quell.search.tap.TapSettings;
import dev.quell.work.Knob;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A digest of everything that a search reads, so that equal keys mean equal searches.
 *
 * <p>A search sees no angle. It sees what the angles make of each block: its price, its groups,
 * which others share its axis, and what merging with a neighbour would save. So a sweep has one
 * key, and a result does not depend on what the cache holds. Whatever a search starts to read must
 * be added here.
 */
@SuppressWarnings("EnumOrdinal") // A key never outlives its process.
final class SearchKey {
  /** The comparisons of blocks that are allowed for each, beyond which a request is not cached. */
  private static final int COMPARISONS_PER_NODE = 16;

  private final Hasher hasher = Hashing.sha256().newHasher();
  private final BlockGraph blocks;
  private final Runnable checkCancelled;
  private long comparisonsLeft;

  private SearchKey(BlockGraph blocks, Runnable checkCancelled) {
    this.blocks = blocks;
    this.checkCancelled = checkCancelled;
    comparisonsLeft = 10_000 + (long) COMPARISONS_PER_NODE * blocks.nodeCount();
  }

  /** Null if it would take more than linear time. */
  static @Nullable HashCode of(
      Request request, BlockGraph blocks, Consumer<Hasher> more, Runnable checkCancelled) {
    SearchKey key = new SearchKey(blocks, checkCancelled);
    key.addOptions(request);
    key.addDevice(request.device());
    key.addOperations(blocks.circuit());
    key.addNodes();
    key.addAxes();
    key.addSavings();
    more.accept(key.hasher);
    return key.comparisonsLeft < 0 ? null : key.hasher.hash();
  }

  private void add(int... values) {
    hasher.putInt(values.length);
    for (int value : values) {
      hasher.putInt(value);
    }
  }

  private void addText(@Nullable String text) {
    hasher.putInt(text == null ? -1 : text.length()).putUnencodedChars(text == null ? "" : text);
  }

  private void addFigures(double... values) {
    Arrays.stream(values).forEach(hasher::putDouble);
  }

  private void addOptions(Request request) {
    add(request.ends().entry().layout(blocks.qubitCount()));
    add(request.ends().exit().layout(blocks.qubitCount()));
    addFigures(Arrays.stream(Knob.values()).mapToDouble(request.tuning()::get).toArray());
    add(request.effort().ordinal(), request.objective().ordinal());
    addText(request.translation().toString());
    TapSettings tap = request.tap();
    hasher.putLong(request.seed()).putBoolean(tap != null);
    if (tap != null) {
      add(tap.solver().name().hashCode(), tap.crosstalkRows(), tap.maxMove());
      hasher.putDouble(tap.noiseWeight()).putBoolean(tap.convexHull()).putBoolean(tap.plain());
      hasher.putBoolean(tap.solver().mayFallBack());
    }
  }

  private void addDevice(Device device) {
    add(
        device.size(),
        device.couplers().size(),
        device.crosstalk().size(),
        device.instructions().size());
    IdleErrors idle = device.idleErrors();
    add(idle.zz().size(), idle.decoupling().ordinal());
    addFigures(idle.detuningHertz());
    idle.zz().forEach(zz -> addFigures(zz.low(), zz.high(), zz.hertz()));
    addText(device.mainGate());
    for (Instruction instruction : device.instructions()) {
      addText(instruction.name());
      add(instruction.places().size());
      for (Place place : instruction.places()) {
        add(place.sites());
        addFigures(place.error(), place.seconds(), place.gates());
      }
    }
    for (int index = 0; index < device.size(); index++) {
      var site = device.site(index);
      addFigures(site.gateError(), site.gateSeconds(), site.readoutError(), site.readoutSeconds());
      addFigures(site.resetSeconds(), site.t1(), site.t2(), site.inService() ? 1 : 0);
    }
    device
        .couplers()
        .forEach(
            c ->
                addFigures(
                    c.low(), c.high(), c.error(), c.seconds(), c.secondError(), c.secondSeconds()));
    device
        .crosstalk()
        .forEach(r -> addFigures(r.first(), r.second(), r.spectator(), r.addedError()));
  }

  private void addOperations(Circuit circuit) {
    add(
        circuit.qubitCount(),
        circuit.clbitCount(),
        circuit.operations().size(),
        circuit.layers().size());
    circuit.layers().forEach(this::add);
    add(circuit.readAfterwards());
    for (int index = 0; index < circuit.operations().size(); index++) {
      checkCancelled.run();
      add(circuit.wires(index));
      Operation.Action action = circuit.operation(index).action();
      hasher.putInt(action instanceof Operation.Fence fence ? fence.ordinal() : -1);
      hasher.putDouble(action instanceof Operation.Delay delay ? delay.seconds() : -1);
      hasher.putBoolean(action instanceof Operation.Gate);
      addText(circuit.operation(index).instruction());
      hasher.putInt(action instanceof Operation.BodyUse use ? use.times() : -1);
    }
  }

  private void addNodes() {
    PulseCounts pulses = new PulseCounts(blocks);
    add(IntStream.range(0, blocks.ending().length).map(pulses::inEnding).toArray());
    for (int index = 0; index < blocks.nodeCount(); index++) {
      Node node = blocks.node(index);
      for (GateCount count : List.of(node.alone(), node.withSwap())) {
        add(count.main(), count.second(), count.mainOnly());
      }
      add(node.fusion().ordinal());
      add(pulses.beforeFence(index));
      add(blocks.precedence(false).groupsOf(index));
    }
  }

  /** For each block of a group, the first that needs no basis change to trade places with it. */
  private void addAxes() {
    Precedence order = blocks.precedence(false);
    for (int group = 0; group < order.groupCount() && comparisonsLeft >= 0; group++) {
      checkCancelled.run();
      IntList firsts = new IntList();
      for (int block : order.members(group).length > 1 ? order.members(group) : new int[0]) {
        int kind = 0;
        while (kind < firsts.size()
            && comparisonsLeft-- >= 0
            && differ(block, firsts.get(kind), group)) {
          kind++;
        }
        if (kind == firsts.size()) {
          firsts.add(block);
        }
        hasher.putInt(kind);
      }
    }
  }

  private boolean differ(int one, int other, int group) {
    Precedence order = blocks.precedence(false);
    int oneSide = order.groupsOf(one)[0] == group ? 0 : 1;
    int otherSide = order.groupsOf(other)[0] == group ? 0 : 1;
    return blocks.commutation().needsBasisChange(one, oneSide, other, otherSide);
  }

  /** For each two blocks on one pair that no other need come between. */
  private void addSavings() {
    IntList[] onPair = IntList.array(blocks.interactions().edgeCount());
    for (int block = 0; block < blocks.nodeCount() && comparisonsLeft >= 0; block++) {
      checkCancelled.run();
      if (blocks.isBlock(block)) {
        IntList earlier = onPair[blocks.pair(block)];
        for (int i = earlier.size() - 1; i >= 0 && canTouch(earlier.get(i), block); i--) {
          comparisonsLeft--;
          hasher.putInt(Merger.gatesSaved(blocks, earlier.get(i), block));
        }
        earlier.add(block);
      }
    }
  }

  private boolean canTouch(int earlier, int later) {
    for (int qubit : blocks.node(later).wires()) {
      if (qubit < blocks.qubitCount()) {
        int from = blocks.group(earlier, qubit);
        int to = blocks.group(later, qubit);
        if (from != to && blocks.precedence(false).next(from) != to) {
          return false;
        }
      }
    }
    return true;
  }
}
