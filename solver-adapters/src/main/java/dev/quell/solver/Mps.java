package dev.quell.solver;

import dev.quell.solver.Model.Constraint;
import dev.quell.solver.Model.Variable;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * Writes a model in free MPS format, which every solver reads. Variable i is xi and row j is cj.
 */
public final class Mps {
  private Mps() {}

  public static void write(Model model, Appendable out) throws IOException {
    List<Variable> variables = model.variables();
    List<Constraint> constraints = model.constraints();
    List<StringBuilder> columns =
        Stream.generate(StringBuilder::new).limit(variables.size()).toList();
    StringBuilder limits = new StringBuilder();
    out.append("NAME quell\nROWS\n N cost\n");
    for (int row = 0; row < constraints.size(); row++) {
      Constraint constraint = constraints.get(row);
      String sense =
          switch (constraint.sense()) {
            case AT_MOST -> "L";
            case EXACTLY -> "E";
            case AT_LEAST -> "G";
          };
      out.append(" " + sense + " c" + row + "\n");
      limits.append(" limit c" + row + " " + constraint.limit() + "\n");
      for (int i = 0; i < constraint.variables().length; i++) {
        int v = constraint.variables()[i];
        columns.get(v).append(" x" + v + " c" + row + " " + constraint.coefficients()[i] + "\n");
      }
    }
    out.append("COLUMNS\n");
    for (int v = 0; v < variables.size(); v++) {
      boolean integer = variables.get(v).integer();
      out.append(integer ? " begin 'MARKER' 'INTORG'\n" : "");
      out.append(" x" + v + " cost " + variables.get(v).cost() + "\n").append(columns.get(v));
      out.append(integer ? " end 'MARKER' 'INTEND'\n" : "");
    }
    out.append("RHS\n").append(limits).append("BOUNDS\n");
    for (int v = 0; v < variables.size(); v++) {
      out.append(" LO bound x" + v + " " + variables.get(v).lower() + "\n");
      out.append(" UP bound x" + v + " " + variables.get(v).upper() + "\n");
    }
    out.append("ENDATA\n");
  }
}
