package dev.quell.cli;

import dev.quell.work.Knob;

/** For benchmarks/tune.py: prints each knob's name, usual value, least and most on a line. */
public final class Knobs {
  private Knobs() {}

  public static void main(String[] args) {
    for (Knob knob : Knob.values()) {
      System.out.println(knob + " " + knob.usual + " " + knob.least + " " + knob.most);
    }
  }
}
