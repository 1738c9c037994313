package org.critstore.bench.groups;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.critstore.bench.data.DataSet;
import org.critstore.bench.data.Directories;
import org.critstore.bench.data.JsonRecords;
import org.critstore.bench.data.Key;
import org.critstore.bench.data.Records;
import org.critstore.bench.harness.Answers;
import org.critstore.bench.harness.Group;
import org.critstore.bench.harness.Row;
import org.critstore.bench.harness.Task;
import org.critstore.bench.harness.Timer;
import org.critstore.bench.harness.Trial;
import org.critstore.bench.stores.Access;
import org.critstore.bench.stores.Backend;
import org.critstore.bench.stores.Contender;
import org.critstore.bench.stores.Database;
import org.critstore.bench.stores.OptionStores;
import org.critstore.bench.stores.Reader;
import org.critstore.bench.stores.Writer;

/** Real JSON records in a compressed index, in a plain one, and in RocksDB with LZ4. */
final class Compression {
  private static final int COMMIT_SIZE = 1000;
  private static final Contender PLAIN = new Contender.Named("plain", "Plain index");

  private static final Row PUT = Row.time("json-put", "Random fill").against(PLAIN);
  private static final Row SIZE =
      Row.bytes("json-size", "Size after the fill").only(Backend.CRITSTORE, PLAIN).goal(0.55, 0.55);
  private static final Row COMPACTED =
      Row.bytes("json-compacted", "Size after a compaction").against(Backend.ROCKSDB).goal(1, 1);
  private static final Row GET =
      Row.time("json-get", "Compressed get, beside a plain one")
          .only(Backend.CRITSTORE, PLAIN)
          .goal(0.7, 0.7);
  private static final Row GET_LZ4 =
      Row.time("json-get-lz4", "Compressed get, beside LZ4")
          .only(Backend.CRITSTORE, Backend.ROCKSDB)
          .goal(1, 2);

  static final Group GROUP =
      new Group(
          "compression",
          "Compressed values",
          """
          The values are the JSON records of 60 to 1,000 bytes that describe operations and data types in Debian's `python3-botocore`:
          in version 1.29.27, 64,000 with a mean of 370 bytes. The keys are their numbers, in 8 bytes. RocksDB has LZ4, and its block cache
          holds all of the data uncompressed. The gets follow the compaction. The fill includes learning the symbol tables.
          """,
          List.of(
              Task.of(
                      DataSet.RANDOM,
                      List.of(Backend.CRITSTORE, PLAIN, Backend.ROCKSDB),
                      Compression::measure,
                      PUT,
                      SIZE,
                      COMPACTED,
                      GET,
                      GET_LZ4)
                  .inRounds(2)));

  private final Trial trial;
  private final List<byte[]> records;
  private final int[] order;
  private final Key key = new Key();
  private final ByteBuffer number = ByteBuffer.allocate(Long.BYTES);
  private final byte[] value = new byte[JsonRecords.MAX_LENGTH];

  /** For each get in turn, so that checking it costs no cache miss. */
  private final int[] lengths;

  private int turn;

  private Compression(Trial trial) {
    this.trial = trial;
    List<byte[]> all = JsonRecords.read();
    records = all.subList(0, trial.scaled(all.size()));
    order = Records.shuffledRanks(records.size(), 2);
    lengths = Arrays.stream(order).map(rank -> records.get(rank).length).toArray();
  }

  private static void measure(Trial trial) {
    new Compression(trial).run();
  }

  private void run() {
    int[] fillOrder = Records.shuffledRanks(records.size(), 1);
    fill(openEmpty(), fillOrder);
    Database empty = openEmpty();
    trial.report(PUT, Timer.nanos(() -> fill(empty, fillOrder)) / records.size());
    trial.report(SIZE, (double) Directories.bytes(trial.directory()));
    try (Database database = open(Access.BUFFERED)) {
      database.compact();
    }
    trial.report(COMPACTED, (double) Directories.bytes(trial.directory()));
    try (Database database = open(Access.READ)) {
      Answers.read(database, this::timeGets);
    }
  }

  private Database openEmpty() {
    trial.emptyDirectory();
    return open(Access.BUFFERED);
  }

  private Database open(Access access) {
    return OptionStores.withCompression(trial.contender(), trial.directory(), access);
  }

  private Key keyOf(int rank) {
    return key.wrap(number.putLong(0, rank).array());
  }

  private void fill(Database opened, int[] ranks) {
    try (Database database = opened) {
      Writer writer = database.writer();
      for (int from = 0; from < ranks.length; from += COMMIT_SIZE) {
        writer.begin();
        for (int i = from; i < Math.min(ranks.length, from + COMMIT_SIZE); i++) {
          writer.put(keyOf(ranks[i]), records.get(ranks[i]));
        }
        writer.commit();
      }
      database.sync();
    }
  }

  private void timeGets(Reader reader) {
    for (int rank = 0; rank < records.size(); rank++) {
      int length = reader.get(keyOf(rank), value);
      byte[] found = Arrays.copyOf(value, length);
      Answers.require(Arrays.equals(found, records.get(rank)), "a record came back changed");
    }
    Runnable get =
        () -> {
          turn = turn + 1 == order.length ? 0 : turn + 1;
          Answers.expect("value length", reader.get(keyOf(order[turn]), value), lengths[turn]);
          Answers.expect("last byte", value[lengths[turn] - 1], '}');
        };
    trial.time(GET, get);
    trial.time(GET_LZ4, get);
  }
}
