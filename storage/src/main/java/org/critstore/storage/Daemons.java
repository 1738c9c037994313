package org.critstore.storage;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The library's threads. They serve all stores, and end soon after their last task. */
public final class Daemons {
  /** Starts each task at once. */
  public static final Executor POOL =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          250,
          TimeUnit.MILLISECONDS,
          new SynchronousQueue<>(),
          task -> create(task, "critstore-background"));

  private Daemons() {}

  public static Thread create(Runnable task, String name) {
    Thread thread = new Thread(null, task, name, 0, false);
    thread.setDaemon(true);
    return thread;
  }

  /** Runs the task in this thread if there is no other to be had. */
  public static void startOrRun(Executor background, Runnable task) {
    try {
      background.execute(task);
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      task.run();
    }
  }
}
