package dev.quell.solver.highs;

import com.sun.jna.Callback;
import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.DoubleByReference;
import com.sun.jna.ptr.IntByReference;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The part of {@code highs_c_api.h} that Quell uses. Method {@code f} is {@code Highs_f}. */
interface HighsLibrary extends Library {
  int ERROR = -1;
  int ROW_WISE = 2;
  int MINIMIZE = 1;
  int SOLUTION_FEASIBLE = 2;
  int CALLBACK_MIP_INTERRUPT = 6;

  /** JNA unpacks the library for this platform from the jar. */
  static HighsLibrary load() {
    FunctionMapper prefixed = (library, method) -> "Highs_" + method.getName();
    return Native.load(
        "quell-highs", HighsLibrary.class, Map.of(Library.OPTION_FUNCTION_MAPPER, prefixed));
  }

  /** The first field of {@code dataIn} is the int that asks HiGHS to stop. */
  interface Listener extends Callback {
    void invoke(int type, Pointer message, Pointer dataOut, Pointer dataIn, Pointer userData);
  }

  Pointer create();

  void destroy(Pointer highs);

  int getSizeofHighsInt(@Nullable Pointer highs);

  int setBoolOptionValue(Pointer highs, String option, int value);

  int setIntOptionValue(Pointer highs, String option, int value);

  int setDoubleOptionValue(Pointer highs, String option, double value);

  int passMip(
      Pointer highs,
      int columns,
      int rows,
      int nonzeros,
      int format,
      int sense,
      double offset,
      double[] cost,
      double[] columnLower,
      double[] columnUpper,
      double[] rowLower,
      double[] rowUpper,
      int[] starts,
      int[] indices,
      double[] values,
      int[] integrality);

  int readModel(Pointer highs, String file);

  int setSolution(
      Pointer highs,
      double[] columns,
      @Nullable Pointer rows,
      @Nullable Pointer columnDuals,
      @Nullable Pointer rowDuals);

  int setCallback(Pointer highs, Listener listener, @Nullable Pointer userData);

  int startCallback(Pointer highs, int type);

  int run(Pointer highs);

  int getModelStatus(Pointer highs);

  double getObjectiveValue(Pointer highs);

  int getIntInfoValue(Pointer highs, String info, IntByReference value);

  int getDoubleInfoValue(Pointer highs, String info, DoubleByReference value);

  int getSolution(
      Pointer highs,
      double[] columns,
      @Nullable Pointer columnDuals,
      @Nullable Pointer rows,
      @Nullable Pointer rowDuals);
}
