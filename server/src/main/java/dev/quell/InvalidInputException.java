package dev.quell;

/** The caller's input cannot be used. The message names the field and its value. */
public final class InvalidInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String field;
  private final String problem;

  public InvalidInputException(String field, String problem) {
    super(field + ": " + problem);
    this.field = field;
    this.problem = problem;
  }

  public String field() {
    return field;
  }

  public String problem() {
    return problem;
  }

  /** The same problem, with its field named from an enclosing one. */
  public InvalidInputException within(String outerField) {
    return new InvalidInputException(outerField + "." + field, problem);
  }
}
