package org.critstore.cli.shell;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Upkeep;

/**
 * A bar with rate and time left on standard error. It appears only on a terminal, only once the
 * work has taken half a second, and is gone after {@link #close}. One thread reports to it.
 */
public final class Progress implements AutoCloseable {
  /** A total that is not known. The bar then has no time left. */
  static final long UNKNOWN = -1;

  private static final int DELAY_MILLIS = 500;
  private static final int REFRESH_MILLIS = 200;
  private static final int WIDTH = 79;

  private final Console console;
  private final AtomicLong done = new AtomicLong();
  private final CountDownLatch closed = new CountDownLatch(1);

  private enum Unit {
    BYTES,
    ENTRIES,
    NONE
  }

  private Progress(Console console) {
    this.console = console;
  }

  public static Progress ofBytes(Console console, String task, long total) {
    return start(console, task, total, Unit.BYTES);
  }

  public static Progress ofEntries(Console console, String task, long total) {
    return start(console, task, total, Unit.ENTRIES);
  }

  /** For entries that go to standard output. It is not drawn among them, or over a pager. */
  public static Progress ofResults(Console console, String task, long total) {
    return console.outMayBeOnScreen() ? hidden(console) : ofEntries(console, task, total);
  }

  /** One that never appears. */
  static Progress hidden(Console console) {
    return new Progress(console);
  }

  /** Runs work on all entries of a store. */
  public static void during(Console console, String task, Store store, Consumer<Upkeep> work) {
    long total = console.errIsTerminal() ? store.read(Progress::entries) : UNKNOWN;
    try (Progress progress = ofEntries(console, task, total)) {
      work.accept(store.withProgress(progress::advance));
    }
  }

  private static long entries(Snapshot snapshot) {
    return snapshot.indexNames().stream().mapToLong(name -> snapshot.index(name).size()).sum();
  }

  /** Runs work that cannot say how far it is, and shows the time that it has taken. */
  public static <T> T computing(Console console, String task, Supplier<T> work) {
    Progress progress = start(console, task, UNKNOWN, Unit.NONE);
    try (progress) {
      return work.get();
    }
  }

  private static Progress start(Console console, String task, long total, Unit unit) {
    Progress progress = new Progress(console);
    if (console.errIsTerminal()) {
      Thread painter = new Thread(() -> progress.paint(task, total, unit), "progress");
      painter.setDaemon(true);
      painter.start();
    }
    return progress;
  }

  /** Cheap enough to call for each entry. */
  public void advance(long amount) {
    done.setOpaque(done.getPlain() + amount);
  }

  private void paint(String task, long total, Unit unit) {
    try {
      if (closed.await(DELAY_MILLIS, TimeUnit.MILLISECONDS)) {
        return;
      }
      try (ProgressBar bar = builder(task, total, unit).build()) {
        while (!closed.await(REFRESH_MILLIS / 2, TimeUnit.MILLISECONDS)) {
          bar.stepTo(done.getOpaque());
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private ProgressBarBuilder builder(String task, long total, Unit unit) {
    ProgressBarBuilder builder =
        new ProgressBarBuilder()
            .setTaskName(task)
            .setInitialMax(total)
            .startsFrom(done.getOpaque(), Duration.ZERO)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(REFRESH_MILLIS)
            .continuousUpdate()
            .setConsumer(new DelegatingProgressBarConsumer(this::show, WIDTH))
            .showSpeed()
            .setSpeedUnit(ChronoUnit.SECONDS);
    return switch (unit) {
      case BYTES -> builder.setUnit("MiB", 1 << 20);
      case ENTRIES -> builder.setUnit("k", 1000);
      case NONE ->
          builder.setRenderer(
              (state, width) -> task + " " + state.getTotalElapsed().toSeconds() + " s");
    };
  }

  private synchronized void show(String line) {
    if (closed.getCount() > 0) {
      console.showStatus(line);
    }
  }

  @Override
  public synchronized void close() {
    closed.countDown();
    console.showStatus("");
  }
}
