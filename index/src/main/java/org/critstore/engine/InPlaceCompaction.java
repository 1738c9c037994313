package org.critstore.engine;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.critstore.engine.state.State;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.PageWriter;

/**
 * Compacts a store whose data file cannot be replaced, as on Windows. An ordinary transaction
 * rebuilds every index in full pages, which are then moved into the room that the old ones leave.
 * The room that stays free is overwritten, as it has the bytes of removed entries.
 */
final class InPlaceCompaction {
  private InPlaceCompaction() {}

  static void run(WritableEngine engine, Compaction work) {
    transact(engine, session -> copyOntoItself(session, work), true);
    shrink(engine);
    transact(engine, session -> blankFreePages(engine, session.spill()), false);
  }

  /** Brings all commits into the trees, and gives back all the free space that it can. */
  private static void shrink(WritableEngine engine) {
    WriteSession turn = engine.begin();
    engine.operations.lock();
    try {
      engine.requireWritable();
      engine.releaseBase();
      engine.intake().shrink();
      engine.failure.requireNone();
    } finally {
      engine.rollback(turn);
      engine.operations.unlock();
    }
  }

  private static void transact(WritableEngine engine, Consumer<WriteSession> work, boolean commit) {
    WriteSession session = engine.begin();
    try {
      engine.startOperation();
      try {
        work.accept(session);
      } catch (Error e) {
        engine.stopWriting(e); // It may have struck within the bookkeeping of pages.
        throw e;
      } finally {
        engine.endOperation();
      }
      if (commit) {
        engine.commit(session);
      }
    } finally {
      engine.rollback(session);
    }
  }

  private static void copyOntoItself(WriteSession session, Compaction work) {
    State source = session.pin();
    try {
      source.names().forEach(name -> session.handle(name).drop());
      work.copy(source, session);
    } finally {
      source.unpin();
    }
  }

  /**
   * The writer takes the lowest free page each time, and then those past the end of the store,
   * which a mapped file cannot lose. So it touches none that a snapshot or a recovery needs.
   */
  private static void blankFreePages(WritableEngine engine, PageWriter pages) {
    DataFile data = engine.dataFile();
    DataFile.Usage usage = data.usage();
    long pastTheEnd = Math.max(0, data.file().size() / Page.SIZE - usage.pageCount());
    ByteBuffer blank = Page.allocate();
    for (long left = usage.free() + pastTheEnd; left > 0; left--) {
      pages.write(blank, Page.CHAIN, 0);
    }
    pages.flush();
    try {
      data.file().sync();
    } catch (StorageException e) {
      engine.stopWriting(e); // As after any sync that failed.
      throw e;
    }
  }
}
