package org.critstore.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.critstore.engine.state.Catalog;
import org.critstore.memtable.Redo;
import org.critstore.storage.version.PageWriter;
import org.jspecify.annotations.Nullable;

/**
 * The savepoints of a {@link WriteSession}. A mark is a <i>position</i> in all the operations that
 * the session has had, of which the record holds the last.
 *
 * <p>When the record spills, a mark may become a <i>stop</i>: the session keeps its trees as they
 * were there, which costs the pages that are replaced afterwards. So of many marks only a few
 * become stops, the further apart the older they are, and the record is saved. A rollback to one of
 * the others returns to the stop before it, and applies the saved operations again.
 */
public final class Marks {
  /** With no more than these in a record, each mark becomes a stop and nothing is saved. */
  private static final int FEW = 4;

  /** A rollback repeats at most about this multiple of what it undoes, beyond the least gap. */
  private static final int STOP_RATIO = 8;

  private static final int LEAST_GAP = 4096;

  private final List<Mark> marks = new ArrayList<>();

  /** Each has a savepoint in the page writer, whose depth is the stop's number from 1. */
  private final List<Mark> stops = new ArrayList<>();

  private final SavedRecords saved;

  /** How many of the marks lie before the record. */
  private int spilled;

  private long recordStart;

  /** All that the session has done since this position is saved, or in the record. */
  private long savedFrom;

  /** A state that the session can return to. */
  public static final class Mark {
    private final int number;
    private final long position;

    /** Whether the saved operations do not lead here from the mark before. */
    private boolean mustBeStop;

    /** The trees at a stop. */
    private @Nullable Catalog catalog;

    private Mark(int number, long position) {
      this.number = number;
      this.position = position;
    }
  }

  /** Brings a part of the record into the trees. */
  @FunctionalInterface
  interface Merge {
    Catalog apply(Catalog catalog, int from, int to);
  }

  /** The trees of a stop, and the operations that lead from there to a mark. */
  record Way(Catalog catalog, List<SavedRecords.Part> parts) {}

  Marks(WriteSession.Host host) {
    saved = new SavedRecords(host);
  }

  boolean isEmpty() {
    return marks.isEmpty();
  }

  Mark add(int offset) {
    Mark mark = new Mark(marks.size(), position(offset));
    marks.add(mark);
    return mark;
  }

  boolean contains(Mark mark) {
    return mark.number < marks.size() && marks.get(mark.number) == mark;
  }

  private long position(int offset) {
    return recordStart + offset - Redo.START;
  }

  /** For a mark in the record. */
  int offset(Mark mark) {
    return (int) (mark.position - recordStart) + Redo.START;
  }

  /** Ends the mark and later ones. The pages are null if nothing has spilled. */
  void release(Mark mark, @Nullable PageWriter pages) {
    endFrom(mark.number);
    if (pages != null) {
      pages.keep(stops.size() + 1);
    }
    if (marks.isEmpty()) {
      saved.clear();
    }
  }

  private void endFrom(int number) {
    marks.subList(number, marks.size()).clear();
    spilled = Math.min(spilled, number);
    while (!stops.isEmpty() && stops.get(stops.size() - 1).number >= number) {
      stops.remove(stops.size() - 1);
    }
  }

  /**
   * Ends the later marks. Returns null if this one is in the record; and otherwise undoes the pages
   * since the stop at or before it, where the record then starts.
   */
  @Nullable Way returnTo(Mark mark, @Nullable PageWriter pages) {
    endFrom(mark.number + 1);
    if (pages == null || mark.number >= spilled) {
      return null;
    }
    Mark stop = stops.get(stops.size() - 1);
    pages.rollback(stops.size());
    pages.savepoint();
    spilled = stop.number + 1;
    recordStart = stop.position;
    savedFrom = Math.min(savedFrom, stop.position);
    return new Way(
        Objects.requireNonNull(stop.catalog), saved.takeBack(stop.position, mark.position));
  }

  /** Has the record merged, in one part for each new stop and one for the rest. */
  Catalog spill(Redo redo, PageWriter pages, Catalog base, Merge merge) {
    long end = position(redo.size());
    int first = spilled;
    while (spilled < marks.size() && marks.get(spilled).position <= end) {
      spilled++;
    }
    boolean isSaved = redo.isEmpty() || (spilled - first > FEW && saved.tryAdd(recordStart, redo));
    for (Mark mark : marks.subList(first, spilled)) {
      mark.mustBeStop =
          !isSaved || mark.number == 0 || marks.get(mark.number - 1).position < savedFrom;
    }
    Catalog catalog = base;
    int from = Redo.START;
    for (Mark stop : chooseStops(marks.subList(first, spilled), end, pages)) {
      catalog = merge.apply(catalog, from, offset(stop));
      from = offset(stop);
      pages.savepoint();
      stop.catalog = catalog;
      stops.add(stop);
    }
    recordStart = end;
    savedFrom = isSaved ? savedFrom : end;
    return merge.apply(catalog, from, redo.size());
  }

  /** Returns those of the new marks that become stops, and ends the old stops that can go. */
  private List<Mark> chooseStops(List<Mark> added, long end, PageWriter pages) {
    List<Mark> chosen = new ArrayList<>();
    long reach = -1;
    for (int i = stops.size() + added.size() - 1, old = stops.size(); i >= 0; i--) {
      Mark mark = i < old ? stops.get(i) : added.get(i - old);
      if (i < old && mark.mustBeStop) {
        break;
      }
      boolean stays =
          mark.mustBeStop
              || end - (i <= old ? stops.get(i - 1) : added.get(i - old - 1)).position > reach;
      if (stays) {
        reach = STOP_RATIO * Math.max(end - mark.position, LEAST_GAP);
      }
      if (stays && i >= old) {
        chosen.add(mark);
      } else if (!stays && i < old) {
        pages.forget(i + 1);
        stops.remove(i).catalog = null;
      }
    }
    Collections.reverse(chosen);
    return chosen;
  }

  /** Notes a change to the trees that no record has. The record is empty. */
  void noteUnsavedChange() {
    savedFrom = ++recordStart;
  }

  /** For when the session's pages are committed or given up. */
  void close() {
    saved.clear();
  }
}
