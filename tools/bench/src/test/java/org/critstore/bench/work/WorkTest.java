package org.critstore.bench.work;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.runner.BenchmarkList;
import org.openjdk.jmh.runner.BenchmarkListEntry;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.VerboseMode;

class WorkTest {
  @Test
  void eachWorkNamesABenchmarkThatJmhKnows() {
    var silent = OutputFormatFactory.createFormatInstance(System.out, VerboseMode.SILENT);
    assertThat(BenchmarkList.defaultList().getAll(silent, List.of()))
        .extracting(BenchmarkListEntry::getUsername)
        .containsAll(List.of(Work.values()).stream().map(Work::benchmark).toList());
  }
}
