package dev.quell.search.pauli;

import com.google.common.hash.Hasher;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Tableau.QuarterTurn;
import dev.quell.search.pauli.Program.Piece;
import java.util.List;
import java.util.stream.IntStream;

/** A program's part of the cache's key: all that a search reads of it, which holds no angle. */
public final class ProgramKey {
  private ProgramKey() {}

  public static void digest(Program program, Hasher hasher) {
    hasher.putInt(program.pieces().size());
    for (int i = 0; i < program.pieces().size(); i++) {
      Piece piece = program.pieces().get(i);
      for (int[] indices : List.of(piece.gates(), piece.kept())) {
        hasher.putInt(indices.length);
        IntStream.of(indices).forEach(hasher::putInt);
      }
      digest(program.form(i), hasher);
    }
  }

  /** Searches ignore signs, so only the parity of a turn's quarters counts. */
  private static void digest(NormalForm form, Hasher hasher) {
    hasher.putInt(form.rotations().size()).putInt(form.turns().size());
    for (NormalForm.Rotation rotation : form.rotations()) {
      rotation.axis().unsigned().forEach(hasher::putLong);
      hasher.putInt(rotation.turnsBefore());
    }
    for (QuarterTurn t : form.turns()) {
      hasher.putInt(t.a() << 18 | t.b() << 5 | t.onA() << 3 | t.onB() << 1 | (t.quarters() & 1));
    }
  }
}
