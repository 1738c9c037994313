package org.critstore;

/** What a commit that has returned survives. In every mode a commit is whole or absent. */
public enum Durability {
  /** A commit survives power loss. The default. */
  SYNC,

  /**
   * A commit survives the death of the process. Power loss may drop the commits made since the last
   * {@link Store#sync}, newest first.
   */
  BUFFERED
}
