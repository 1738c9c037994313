package org.critstore.bench;

import static org.critstore.bench.data.DataSet.COUNTERS;
import static org.critstore.bench.data.DataSet.FEWER_100;
import static org.critstore.bench.data.DataSet.FEWER_1K;
import static org.critstore.bench.data.DataSet.JSON;
import static org.critstore.bench.data.DataSet.LARGER_THAN_MEMORY;
import static org.critstore.bench.data.DataSet.ONE_VALUE;
import static org.critstore.bench.data.DataSet.TERMS;
import static org.critstore.bench.data.DataSet.VALUES_100;
import static org.critstore.bench.data.DataSet.VALUES_16K;
import static org.critstore.bench.data.DataSet.VALUES_1K;
import static org.critstore.bench.data.DataSet.VALUES_1M;
import static org.critstore.bench.data.DataSet.WORDS;
import static org.critstore.bench.stores.Backend.BLOBDB;
import static org.critstore.bench.stores.Backend.CRITSTORE;
import static org.critstore.bench.stores.Backend.LMDB;
import static org.critstore.bench.stores.Backend.ROCKSDB;
import static org.critstore.bench.work.Fixture.EMPTY;
import static org.critstore.bench.work.Fixture.FILLED;
import static org.critstore.bench.work.Fixture.LOADED;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.critstore.bench.data.DataSet;
import org.critstore.bench.data.Order;
import org.critstore.bench.report.Metric;
import org.critstore.bench.stores.Access;
import org.critstore.bench.stores.Backend;
import org.critstore.bench.stores.Suggester;
import org.critstore.bench.work.Fixture;
import org.critstore.bench.ycsb.YcsbClient.Workload;

/** Every table and row. docs/benchmarks.md describes them, and repeats some of their numbers. */
final class Catalog {
  /** Its {@code id} names it on the command line and in the page. */
  record Table(String id, List<Row> rows) {}

  static final Table HEADLINE = new Table("headline", headline());
  static final Table MEMORY = new Table("memory", largerThanMemory());
  static final Table VIRTUAL = new Table("virtual", virtualThreads());
  static final List<Table> TABLES =
      List.of(
          HEADLINE,
          MEMORY,
          new Table("threads", threads()),
          VIRTUAL,
          new Table("backups", backups()),
          new Table("more", moreWork()),
          new Table("dictionaries", dictionaries()),
          new Table("stores", otherStores()));

  private static final int OVERWRITES = 5;
  private static final int YCSB_OPERATIONS = 500_000;

  private Catalog() {}

  static boolean runsOnThisJdk(Table table) {
    return !table.equals(VIRTUAL) || Runtime.version().feature() >= 21;
  }

  private static List<Row> headline() {
    Job small = commits(VALUES_100, 600_000);
    Job overwrites = overwrites(FEWER_1K);
    return List.of(
        new Row("fill", "Random fill, 100 B values", fill(VALUES_100)),
        new Row("fill-1k", "Random fill, 1 KB", fill(VALUES_1K)),
        new Row("fill-16k", "Random fill, 16 KB", fill(VALUES_16K)),
        new Row("fill-1m", "Random fill, 1 MB", fill(VALUES_1M)),
        new Row("commit", "One-put commit, 100 B", small),
        new Row("slowest", "The slowest of those, 100 B", small, Metric.SLOWEST),
        new Row("commit-1k", "One-put commit, 1 KB", overwrites),
        new Row("slowest-1k", "The slowest of those, 1 KB", overwrites, Metric.SLOWEST),
        new Row("sync", "One-put commit, `SYNC`", synced(commits(FEWER_100, 10_000))),
        new Row("get", "Random get", timed("Reads.get", VALUES_100)),
        new Row("scan", "Scan, for each entry", timed("Reads.scan", VALUES_100)),
        new Row("short-scans", "Short scans among skewed updates", shortScans(FEWER_100, 500_000)),
        ycsb(Workload.A, "A: 50 % updates", YCSB_OPERATIONS),
        ycsb(Workload.B, "B: 5 % updates", YCSB_OPERATIONS),
        new Row("size-1k", "Size after five overwrites", overwrites, Metric.SIZE),
        new Row("peak-1k", "Peak size during them", overwrites, Metric.PEAK));
  }

  private static List<Row> largerThanMemory() {
    List<Backend> stores = List.of(CRITSTORE, Backend.LMDB_NORDAHEAD, ROCKSDB);
    DataSet data = LARGER_THAN_MEMORY;
    Job gets = new Job("ColdReads.gets", data, LOADED, 100_000, stores);
    Job scanned = new Job("ColdReads.getsAfterScan", data, LOADED, gets.operations(), stores);
    List<Backend> scanners =
        List.of(CRITSTORE, Backend.LMDB_NORDAHEAD, ROCKSDB, Backend.LMDB_READ_AHEAD);
    Job scan = new Job("ColdReads.scan", data, LOADED, data.size(), scanners);
    Job updates = new Job("Writes.puts", data, LOADED, 2_000_000, stores);
    List<Row> rows = new ArrayList<>();
    for (Row row :
        List.of(
            new Row("cold-get", "Random get", gets.with("order", Order.UNIFORM)),
            new Row(
                "cold-get-scanned",
                "Random get after a full scan",
                scanned.with("order", Order.UNIFORM)),
            new Row("cold-scan", "Scan, for each entry", scan),
            new Row("cold-update", "Random update", updates.with("order", Order.UNIFORM)))) {
      rows.add(row);
      rows.add(new Row(row.id() + "-read", "… bytes read", row.job(), Metric.READ));
      rows.add(new Row(row.id() + "-written", "… bytes written", row.job(), Metric.WRITTEN));
    }
    return rows;
  }

  private static List<Row> threads() {
    List<Backend> stores = List.of(CRITSTORE, LMDB, Backend.ROCKSDB_OPTIMISTIC);
    Job requests = synced(new Job("Requests.serve", COUNTERS, LOADED, 10_000, stores));
    Job beside = timed("Commits.beside", VALUES_100);
    return List.of(
        new Row(
            "requests", "Read, think and write, 64 threads", requests.with("order", Order.UNIFORM)),
        new Row(
            "requests-skewed", "The same with skewed keys", requests.with("order", Order.SKEWED)),
        new Row(
            "requests-alone",
            "Read and write, one thread, `BUFFERED`",
            new Job(
                "Requests.serveAlone",
                COUNTERS,
                LOADED,
                2_000_000,
                List.of(CRITSTORE, Backend.CRITSTORE_EXCLUSIVE))),
        new Row(
            "sync-threads",
            "One-put commit, `SYNC`, 8 threads",
            synced(new Job("Commits.together", FEWER_100, FILLED, 20_000, stores(FEWER_100)))),
        new Row("beside-get", "Get beside a writer", beside, Metric.READER),
        new Row("beside-put", "Put beside a reader", beside, Metric.WRITER));
  }

  private static List<Row> virtualThreads() {
    List<Backend> stores = List.of(CRITSTORE, Backend.ROCKSDB_OPTIMISTIC);
    Job requests = synced(new Job("Requests.serveVirtually", COUNTERS, LOADED, 20_000, stores));
    return List.of(
        new Row(
            "requests-virtual",
            "Read, think and write, 1,000 virtual threads",
            requests.with("order", Order.UNIFORM)));
  }

  private static List<Row> backups() {
    List<Backend> stores = List.of(CRITSTORE, ROCKSDB);
    Job first = new Job("Increments.first", VALUES_100, FILLED, 0, stores);
    Job increment = new Job("Increments.increment", VALUES_100, FILLED, 0, stores);
    Job reopened = new Job("Increments.reopened", VALUES_100, FILLED, 0, stores);
    Job unchanged = new Job("Increments.unchanged", VALUES_100, FILLED, 0, stores);
    Job changes =
        new Job(
            "Increments.changes",
            VALUES_100,
            FILLED,
            0,
            List.of(CRITSTORE, Backend.CRITSTORE_SCANNING));
    return List.of(
        new Row("backup", "The first backup", first),
        new Row("backup-size", "… its size", first, Metric.SIZE),
        new Row("increment", "An increment after 1,000 updates", increment),
        new Row("increment-size", "… the size of that", increment, Metric.SIZE),
        new Row("reopened", "The same with a restart between", reopened),
        new Row("reopened-size", "… its size then", reopened, Metric.SIZE),
        new Row("unchanged-size", "Size of one of an unchanged store", unchanged, Metric.SIZE),
        new Row("changes", "The changes of 1,000 updates", changes));
  }

  private static List<Row> moreWork() {
    Job latency = timed("Commits.latency", VALUES_100);
    Job large = overwrites(VALUES_16K);
    Job deletes = new Job("Writes.deletes", VALUES_100, FILLED, 400_000, stores(VALUES_100));
    Job opening = timed("Opening.firstGet", VALUES_100);
    Job recovery = new Job(opening.benchmark(), VALUES_100, Fixture.CRASHED, 0, opening.stores());
    return List.of(
        new Row("load", "Bulk load, 100 B", load(VALUES_100, List.of(CRITSTORE, LMDB))),
        new Row("fill-size", "Size after the random fill, 100 B", fill(VALUES_100), Metric.SIZE),
        new Row("delete", "Random delete", deletes),
        new Row("commit-p99", "One-put commit, 100 B, p99", latency, Metric.P99),
        new Row("commit-p999", "The same, p99.9", latency, Metric.P999),
        new Row("commit-16k", "One-put commit, 16 KB", large),
        new Row("slowest-16k", "The slowest of those, 16 KB", large, Metric.SLOWEST),
        new Row("size-16k", "Size after five overwrites, 16 KB", large, Metric.SIZE),
        new Row("peak-16k", "Peak size during them", large, Metric.PEAK),
        new Row(
            "peak-one",
            "Peak size, one 4 KB value overwritten",
            commits(ONE_VALUE, 500_000),
            Metric.PEAK),
        new Row(
            "map-get",
            "A map's `get`, skewed keys",
            timed("Reads.mapGet", VALUES_100).with("order", Order.SKEWED)),
        new Row("get-1k", "Random get, 1 KB", timed("Reads.get", FEWER_1K)),
        new Row("get-16k", "Random get, 16 KB", timed("Reads.get", VALUES_16K)),
        new Row("get-1m", "Random get, 1 MB", timed("Reads.get", VALUES_1M)),
        new Row(
            "short-scans-1k",
            "Short scans among skewed updates, 1 KB",
            shortScans(FEWER_1K, 200_000)),
        ycsb(Workload.LOAD, "load", DataSet.YCSB.size()),
        ycsb(Workload.C, "C: reads only", YCSB_OPERATIONS),
        ycsb(Workload.D, "D: the latest, 5 % inserts", YCSB_OPERATIONS),
        ycsb(Workload.E, "E: scans, 5 % inserts", YCSB_OPERATIONS / 10),
        ycsb(Workload.F, "F: 50 % read-modify-write", YCSB_OPERATIONS),
        new Row("open", "Opening and one get, in a new JVM", opening),
        new Row("recover", "The same after a crash", recovery.with("crashed", true)));
  }

  private static List<Row> dictionaries() {
    List<Backend> trees = List.of(CRITSTORE, LMDB, Backend.MVSTORE);
    Job completions = new Job("Completions.complete", TERMS, EMPTY, 0, List.of(Suggester.values()));
    List<Backend> compressed = List.of(Backend.CRITSTORE_COMPRESSED, LMDB, Backend.ROCKSDB_LZ4);
    Job json = new Job("Json.get", JSON, EMPTY, 0, compressed);
    return List.of(
        new Row("words-get", "Words: get", new Job("Reads.get", WORDS, LOADED, 0, trees)),
        new Row("words-size", "Words: size", load(WORDS, trees), Metric.SIZE),
        new Row("complete", "Terms: top 10 for 1 to 3 letters", completions),
        new Row(
            "complete-typo",
            "Terms: the same for 3 to 8, one wrong",
            completions.with("typo", true)),
        new Row("terms-size", "Terms: size", completions, Metric.SIZE),
        new Row(
            "json-fill",
            "JSON: random fill",
            new Job("Json.fill", JSON, EMPTY, JSON.size(), compressed)),
        new Row("json-get", "JSON: get", json),
        new Row("json-size", "JSON: size", json, Metric.SIZE));
  }

  private static List<Row> otherStores() {
    List<Backend> stores =
        List.of(
            CRITSTORE,
            Backend.JE,
            Backend.SQLITE,
            Backend.MVSTORE,
            Backend.MAPDB,
            Backend.XODUS_TRIE,
            Backend.XODUS_BTREE);
    return List.of(
        new Row("stores-fill", "Random fill", fill(FEWER_100).among(stores)),
        new Row(
            "stores-sync",
            "One-put commit, `SYNC`",
            synced(commits(FEWER_100, 2000)).among(stores)),
        new Row("stores-get", "Random get", timed("Reads.get", FEWER_100).among(stores)),
        new Row(
            "stores-scan", "Scan, for each entry", timed("Reads.scan", FEWER_100).among(stores)));
  }

  private static List<Backend> stores(DataSet data) {
    return data.valueLength() < 1000
        ? List.of(CRITSTORE, LMDB, ROCKSDB)
        : List.of(CRITSTORE, LMDB, ROCKSDB, BLOBDB);
  }

  private static Job fill(DataSet data) {
    return new Job("Writes.puts", data, EMPTY, data.size(), stores(data));
  }

  private static Job load(DataSet data, List<Backend> stores) {
    return new Job("Writes.load", data, EMPTY, data.size(), stores).with("order", Order.SORTED);
  }

  private static Job commits(DataSet data, int count) {
    return new Job("Writes.commits", data, FILLED, count, stores(data));
  }

  private static Job overwrites(DataSet data) {
    return commits(data, OVERWRITES * data.size());
  }

  private static Job shortScans(DataSet data, int count) {
    return new Job("Writes.scansAmongUpdates", data, FILLED, count, stores(data))
        .with("order", Order.CLUSTERED);
  }

  private static Job timed(String benchmark, DataSet data) {
    return new Job(benchmark, data, FILLED, 0, stores(data));
  }

  private static Job synced(Job job) {
    return job.with("access", Access.SYNC);
  }

  private static Row ycsb(Workload workload, String title, int operations) {
    Job job = new Job(Job.YCSB, DataSet.YCSB, EMPTY, operations, stores(DataSet.YCSB));
    String id = "ycsb-" + workload.name().toLowerCase(Locale.ROOT);
    return new Row(id, "YCSB " + title, job.with("workload", workload));
  }
}
