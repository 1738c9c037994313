package org.critstore.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.critstore.EngineStores;
import org.critstore.Keys;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.api.Test;

class WriteSessionTest {
  /** A record that may grow the store is the one that a full disk refuses. */
  @Test
  void aRecordMayGrowTheStoreWhileItHasPutsEvenIfTheyCameBackFromASpill() {
    EngineSettings settings =
        EngineStores.settings(new SimulatedDisk(1), Runnable::run, false, 256 << 10);
    WritableEngine engine = WritableEngine.open(Path.of("/data/store.db"), settings);
    WriteSession session = engine.begin();
    List<Marks.Mark> marks = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      marks.add(session.mark());
      session.index("").put(Keys.ofLong(i), new byte[1000]);
    }

    session.rollbackTo(marks.get(3));
    assertThat(session.redo().mayGrowStore()).isTrue();
    session.rollbackTo(marks.get(1));
    assertThat(session.redo().mayGrowStore()).isTrue();

    engine.close();
  }
}
