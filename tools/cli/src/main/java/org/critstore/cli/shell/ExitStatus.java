package org.critstore.cli.shell;

/** What a command's exit status means. */
public final class ExitStatus {
  public static final int DONE = 0;
  public static final int NOT_FOUND = 1;
  public static final int DIFFERENT = 1;
  public static final int BAD_INPUT = 2;
  public static final int DAMAGED = 3;
  public static final int LOCKED_OR_IO = 4;

  private ExitStatus() {}
}
