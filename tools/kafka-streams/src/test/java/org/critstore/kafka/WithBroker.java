package org.critstore.kafka;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test class a broker of its own. Such classes run one after another. */
abstract class WithBroker {
  static LocalBroker broker;

  @BeforeAll
  static void startBroker(@TempDir Path data) throws Exception {
    broker = new LocalBroker(data);
  }

  @AfterAll
  static void stopBroker() {
    if (broker != null) {
      broker.close();
    }
  }
}
