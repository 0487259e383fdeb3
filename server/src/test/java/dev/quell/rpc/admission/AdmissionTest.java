package dev.quell.rpc.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.quell.rpc.codec.Refusal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AdmissionTest {
  @Test
  void placesAndMemoryComeBack() {
    Admission admission = new Admission(1, 1, 1000);
    List<Admission.Ticket> tickets = Stream.generate(admission::admit).limit(3).toList();
    assertThatThrownBy(admission::admit).hasMessageContaining("queue is full");
    tickets.get(0).memory.add(600);
    assertThat(assertThrows(Refusal.class, () -> tickets.get(1).memory.add(600)).retryMillis())
        .isPositive();
    assertThat(assertThrows(Refusal.class, () -> tickets.get(1).memory.add(1001)).retryMillis())
        .isNegative();
    tickets.get(0).awaitTurn(true, () -> {});
    assertThat(admission.running()).isEqualTo(1);
    tickets.forEach(Admission.Ticket::close);
    assertThat(admission.running() + admission.waiting()).isZero();
    try (Admission.Ticket again = admission.admit()) {
      again.memory.add(1000);
      again.awaitTurn(true, () -> {});
    }
  }
}
