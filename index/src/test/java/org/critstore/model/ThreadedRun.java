package org.critstore.model;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.file.LocalDisk;

/** Writers that take turns, and readers beside them, on a store with its own background threads. */
final class ThreadedRun {
  private static final int WRITERS = 3;
  private static final int READERS = 2;
  private static final int STEPS_OF_A_MENU = 20;

  /** A store's second, shortened so that sweeps and idle merges come among the rest. */
  private static final Executor TIMER =
      CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS, Runnable::run);

  private final Plan plan;
  private final Site site;
  private final AtomicInteger writing = new AtomicInteger();

  /** Writers allow reads as they go, so that the work of a run does not depend on their speed. */
  private final Semaphore reads = new Semaphore(0);

  private final AtomicReference<Throwable> failure = new AtomicReference<>();

  ThreadedRun(Plan plan, Site site) {
    this.plan = plan;
    this.site = site;
  }

  /** Each round opens the store anew, and each of its writers makes so many steps. */
  void run(int rounds, int steps) throws InterruptedException {
    Dice dice = new Dice(plan, 0);
    Executor background = EngineSettings.local(false, new MemoryBudget(0)).background();
    for (int round = 0; round < rounds; round++) {
      site.open(dice, site.path(), LocalDisk.INSTANCE, background, TIMER);
      writing.set(WRITERS);
      List<Thread> threads = new ArrayList<>();
      for (int i = 0; i < WRITERS + READERS; i++) {
        Dice own = new Dice(plan, 1 + round * (WRITERS + READERS) + i);
        threads.add(start(own, i < WRITERS ? () -> write(own, steps) : () -> read(own)));
      }
      for (Thread thread : threads) {
        thread.join();
      }
      if (failure.get() != null) {
        throw new AssertionError(failure.get().getMessage(), failure.get());
      }
      dice.trace.explain("seed " + plan.seed(), () -> checkAndClose(dice));
    }
  }

  private void checkAndClose(Dice dice) {
    site.snapshot(dice, false).compareAllAndClose();
    site.store().verify();
    site.store().close();
    site.snapshot(dice, true).compareAllAndClose();
  }

  private Thread start(Dice dice, Runnable work) {
    Thread thread =
        new Thread(() -> dice.trace.explain("seed " + plan.seed() + " with threads", work));
    thread.setUncaughtExceptionHandler((same, cause) -> failure.compareAndSet(null, cause));
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private void write(Dice dice, int steps) {
    Reader reader = new Reader(dice, site);
    Writer writer = new Writer(dice, site, reader);
    for (int done = 0; done < steps && failure.get() == null; done += STEPS_OF_A_MENU) {
      Menu meanwhile = writer.addHarmless(new Menu(dice));
      Menu menu =
          writer.addWrites(writer.addHarmless(new Menu(dice)), () -> drawAmongReads(meanwhile));
      IntStream.range(0, STEPS_OF_A_MENU).forEach(step -> drawAmongReads(menu));
    }
    reader.closeAll();
    writing.decrementAndGet();
  }

  private void drawAmongReads(Menu menu) {
    reads.release(READERS);
    menu.draw();
  }

  private void read(Dice dice) {
    Reader reader = new Reader(dice, site);
    while (writing.get() > 0 && failure.get() == null) {
      Menu menu = reader.addTo(new Menu(dice));
      for (int step = 0; step < STEPS_OF_A_MENU && reads.tryAcquire(); step++) {
        menu.draw();
      }
      LockSupport.parkNanos(dice.skewed(20));
    }
    reader.closeAll();
  }
}
