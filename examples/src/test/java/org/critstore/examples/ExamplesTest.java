package org.critstore.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExamplesTest {
  @TempDir private Path directory;

  private void assertPrints(Class<?> program, String expected) throws Exception {
    assertThat(Jvm.run("the first run", program.getName(), directory)).isEqualTo(expected);
    assertThat(Jvm.run("the second run", program.getName(), directory))
        .as("a second run")
        .isEqualTo(expected);
  }

  @Test
  void autocomplete() throws Exception {
    assertPrints(
        Autocomplete.class,
        """
        ca: [car, care, cat]
        caref: [careful, care]
        dgo: [dog]
        xyz: []
        picked cat
        ca: [car, cat, care]
        """);
  }

  @Test
  void spellChecker() throws Exception {
    assertPrints(
        SpellChecker.class,
        """
        teh: [the (1), then (2)]
        quik: [quick (1), quack (2)]
        zigzags: []
        """);
  }

  @Test
  void routingTable() throws Exception {
    assertPrints(
        RoutingTable.class,
        """
        10.17.0.1: lab by 10.16.0.0/12
        10.32.0.1: office by 10.0.0.0/8
        192.0.2.7: uplink by 0.0.0.0/0
        2001:db8::1: tunnel by 2001:db8::/32
        ::1: no route
        within 10.0.0.0/8: [10.0.0.0/8, 10.16.0.0/12]
        """);
  }

  @Test
  void jobQueue() throws Exception {
    assertPrints(
        JobQueue.class,
        """
        a worker dies during: restart server
        priority 2: renew certificate
        priority 5: send newsletter
        priority 5: rotate logs
        five minutes later
        priority 1: restart server
        """);
  }

  @Test
  void replica() throws Exception {
    assertPrints(
        Replica.class,
        """
        before: {apple=3, lime=2}
        after: {apple=4, pear=5}
        """);
  }

  @Test
  void secondaryIndex() throws Exception {
    assertPrints(
        SecondaryIndex.class,
        """
        garden: [spade, hose]
        tools: [hammer]
        tool: []
        """);
  }
}
