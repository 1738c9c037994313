package org.critstore.examples;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.critstore.Codec;
import org.critstore.Expiry;
import org.critstore.IndexOptions;
import org.critstore.Options;
import org.critstore.Store;
import org.critstore.Transaction;

/**
 * A durable priority queue for any number of workers: the lowest priority number first, and in
 * order of arrival within it. A worker leases a job and removes it when it is done. If the worker
 * dies, the lease expires and another gets the job.
 */
public final class JobQueue {
  private static final Codec.Tuple PRIORITY_AND_ARRIVAL = Codec.tuple(Codec.INT, Codec.LONG);
  private static final Duration LEASE_TIME = Duration.ofMinutes(5);

  private record Lease(List<?> id, String job, String token) {}

  private JobQueue() {}

  public static void main(String[] args) {
    Path path = Path.of("jobs.db");
    try (Store store = Store.open(path)) {
      submit(store, 5, "send newsletter");
      submit(store, 1, "restart server");
      submit(store, 5, "rotate logs");
      submit(store, 2, "renew certificate");
      System.out.println("a worker dies during: " + lease(store).orElseThrow().job());
      work(store);
    }

    Clock later = Clock.offset(Clock.systemUTC(), LEASE_TIME);
    try (Store store = Store.open(path, Options.defaults().withClock(later))) {
      System.out.println("five minutes later");
      work(store);
    }
  }

  private static void work(Store store) {
    for (var next = lease(store); next.isPresent(); next = lease(store)) {
      Lease lease = next.get();
      System.out.println("priority " + lease.id().get(0) + ": " + lease.job());
      finish(store, lease);
    }
  }

  private static Map<List<?>, String> jobs(Transaction tx) {
    return tx.index("jobs").asMap(PRIORITY_AND_ARRIVAL, Codec.STRING);
  }

  private static Map<List<?>, String> leases(Transaction tx) {
    return tx.index("leases", IndexOptions.defaults().withExpiry())
        .asMap(PRIORITY_AND_ARRIVAL, Codec.STRING, Expiry.after(LEASE_TIME));
  }

  /** The counter and the job are committed together. */
  private static void submit(Store store, int priority, String job) {
    store.write(
        tx -> {
          Map<String, Long> counters = tx.index("counters").asMap(Codec.STRING, Codec.LONG);
          jobs(tx).put(List.of(priority, counters.merge("arrivals", 1L, Long::sum)), job);
        });
  }

  /** Of two workers that pick the same job, one has a conflict, and picks again. */
  private static Optional<Lease> lease(Store store) {
    String token = UUID.randomUUID().toString();
    return store.transact(
        tx -> {
          Map<List<?>, String> leases = leases(tx);
          for (var job : jobs(tx).entrySet()) {
            if (leases.putIfAbsent(job.getKey(), token) == null) {
              return Optional.of(new Lease(job.getKey(), job.getValue(), token));
            }
          }
          return Optional.empty();
        });
  }

  /** Leaves the job alone if the lease has expired, as another worker may have it by now. */
  private static void finish(Store store, Lease lease) {
    store.transact(
        tx -> leases(tx).remove(lease.id(), lease.token()) && jobs(tx).remove(lease.id()) != null);
  }
}
