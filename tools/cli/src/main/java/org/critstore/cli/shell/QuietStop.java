package org.critstore.cli.shell;

/** Ends a command with no message: the reader of its output has left, or it was interrupted. */
public final class QuietStop extends RuntimeException {
  private static final long serialVersionUID = 1;
  private final int status;

  public QuietStop(int status, Throwable cause) {
    super(cause);
    this.status = status;
  }

  public int status() {
    return status;
  }
}
