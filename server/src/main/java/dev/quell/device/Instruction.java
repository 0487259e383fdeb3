package dev.quell.device;

import com.google.common.primitives.Ints;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An instruction that has its own calibration, and runs only in the places that it lists. */
public final class Instruction {
  public static final String MEASURE = "measure";
  public static final String RESET = "reset";
  public static final String DELAY = "delay";

  /**
   * Some sites, in the order of the operation's qubits.
   *
   * @param gates on a coupler, how many two-qubit gates it counts as
   */
  public record Place(int[] sites, double error, double seconds, int gates) {
    public Place(int[] sites, double error, double seconds) {
      this(sites, error, seconds, 1);
    }
  }

  private final String name;
  private final List<Place> places;
  private final Map<List<Integer>, Place> bySites = new HashMap<>();

  public Instruction(String name, List<Place> places) {
    this.name = name;
    this.places = List.copyOf(places);
    places.forEach(place -> bySites.put(Ints.asList(place.sites), place));
  }

  public String name() {
    return name;
  }

  public List<Place> places() {
    return places;
  }

  /** How many sites it acts on; 0 if it runs nowhere. */
  public int width() {
    return places.isEmpty() ? 0 : places.get(0).sites.length;
  }

  public @Nullable Place at(int... sites) {
    return bySites.get(Ints.asList(sites));
  }
}
