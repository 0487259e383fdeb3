package dev.quell.work;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TuningTest {
  @Test
  void everyRangeIsPositiveAndHoldsItsUsualValue() {
    for (Knob knob : Knob.values()) {
      assertThat(knob.least).as("%s", knob).isPositive().isLessThan(knob.most);
      assertThat(knob.usual).as("%s", knob).isBetween(knob.least, knob.most);
    }
  }

  @Test
  void everyKnobIsRead() {
    List<String> read =
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.quell")
                .get(Knob.class)
                .getFieldAccessesToSelf()
                .stream()
                .filter(access -> !access.getOriginOwner().isEquivalentTo(Knob.class))
                .map(JavaFieldAccess::getName)
                .toList();
    assertThat(read).containsAll(Stream.of(Knob.values()).map(Knob::name).toList());
  }

  @Test
  void aFileChangesOnlyTheKnobsThatItNames(@TempDir Path folder) throws IOException {
    Tuning tuning =
        Tuning.read(Files.writeString(folder.resolve("tuning"), "# Fitted.\nBEAM_KEPT = 7.6\n"));
    assertThat(tuning.getInt(Knob.BEAM_KEPT)).isEqualTo(8);
    assertThat(Stream.of(Knob.values()).filter(knob -> tuning.get(knob) != knob.usual))
        .containsExactly(Knob.BEAM_KEPT);
  }

  @Test
  void aWrongLineIsNamed(@TempDir Path folder) throws IOException {
    Map<String, String> messages =
        Map.of(
            "BEAM_KEPT=0", "BEAM_KEPT must be from 4.0 to 48.0",
            "BEAM_KEPT=NaN", "cannot set BEAM_KEPT to NaN",
            "BEAM_KEPT=many", "cannot set BEAM_KEPT to many",
            "BEAM_KEEP=8", "cannot set BEAM_KEEP to 8");
    for (var wrong : messages.entrySet()) {
      Path file = Files.writeString(folder.resolve("tuning"), wrong.getKey());
      assertThatThrownBy(() -> Tuning.read(file))
          .hasMessageContainingAll(file.toString(), wrong.getValue());
    }
    assertThatThrownBy(() -> Tuning.read(folder.resolve("absent")))
        .hasMessageContaining("cannot read the tuning in " + folder.resolve("absent"));
  }
}
