package org.critstore.kafka.file;

import java.io.File;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.AbstractProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorStateManager;
import org.apache.kafka.streams.processor.internals.StateManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The private members of Kafka's that this module needs. */
public final class TaskInternals {
  private static final Logger LOG = LoggerFactory.getLogger(TaskInternals.class);

  private TaskInternals() {}

  /** Null under a mock context, which writes no checkpoint. */
  static @Nullable StateManager stateManager(StateStoreContext context) {
    if (!(context instanceof AbstractProcessorContext)) {
      return null;
    }
    try {
      Method getter = AbstractProcessorContext.class.getDeclaredMethod("stateManager");
      getter.setAccessible(true);
      return (StateManager) getter.invoke(context);
    } catch (ReflectiveOperationException e) {
      throw new ProcessorStateException(
          "CritStore cannot reach the state manager of task " + context.taskId(), e);
    }
  }

  /**
   * For a task that is about to fail as it opens its stores. With exactly-once processing, Streams
   * then deletes the directory of the task's state manager, although nothing has been processed.
   * Kafka's API has no way to fail without that, so the manager gets a path where nothing is. It is
   * never used again: each attempt to start the task has a new one.
   */
  public static void spareDirectory(StateStoreContext context) {
    if (stateManager(context) instanceof ProcessorStateManager manager) {
      try {
        Field directory = ProcessorStateManager.class.getDeclaredField("baseDir");
        directory.setAccessible(true);
        directory.set(manager, new File(manager.baseDir(), "@nothing"));
      } catch (ReflectiveOperationException e) {
        LOG.error("CritStore cannot keep Streams from deleting {}", manager.baseDir(), e);
      }
    }
  }
}
