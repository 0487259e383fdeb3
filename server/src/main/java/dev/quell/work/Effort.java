package dev.quell.work;

/** How much work to do. Each effort does all the work of those before it first. */
public enum Effort {
  FAST,
  DEFAULT,
  THOROUGH
}
