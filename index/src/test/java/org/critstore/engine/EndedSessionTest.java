package org.critstore.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.critstore.EngineStores;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.State;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.api.Test;

class EndedSessionTest {
  private static final byte[] KEY = "key".getBytes(UTF_8);

  /** A read takes no lock, so it may go on after another thread has ended its transaction. */
  @Test
  void aLateReadDoesNotShowTheNextTransactionToASnapshot() {
    EngineSettings settings =
        EngineStores.settings(new SimulatedDisk(1), Runnable::run, false, 1 << 20);
    WritableEngine engine = WritableEngine.open(Path.of("/data/store.db"), settings);
    WriteSession first = engine.begin();
    IndexWriter index = first.index("");
    index.put(KEY, "mine".getBytes(UTF_8));
    State snapshot = first.pin();
    engine.rollback(first);
    engine.begin().index("").put(KEY, "next".getBytes(UTF_8));

    index.get(KEY);

    assertThat(snapshot.view("").get(KEY)).asString(UTF_8).isEqualTo("mine");
    engine.close();
  }
}
