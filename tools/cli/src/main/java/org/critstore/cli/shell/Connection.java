package org.critstore.cli.shell;

/** What a standard stream is connected to. */
public enum Connection {
  TERMINAL,
  PIPE,
  OTHER
}
