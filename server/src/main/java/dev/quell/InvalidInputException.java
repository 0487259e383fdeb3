package dev.quell;

/** The caller's input cannot be used. The message names the field and its value. */
public final class InvalidInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public InvalidInputException(String field, String problem) {
    super(field + ": " + problem);
  }

  private InvalidInputException(String message) {
    super(message);
  }

  /** The same problem, with its field named from an enclosing one. */
  public InvalidInputException within(String outerField) {
    return new InvalidInputException(outerField + "." + getMessage());
  }
}
