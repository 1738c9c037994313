package org.critstore.cli.shell;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** A file or standard input, unpacked if it is gzip, with a progress bar while it is open. */
public final class Input implements Closeable {
  private static final int BUFFER_BYTES = 1 << 16;

  private final String name;
  private final InputStream source;
  private final Progress progress;
  private @Nullable InputStream stream;

  private Input(String name, InputStream source, Progress progress) {
    this.name = name;
    this.source = source;
    this.progress = progress;
  }

  /** Opens standard input if the file is null or "-". Reads nothing yet. */
  public static Input open(Console console, @Nullable Path file) throws IOException {
    if (file == null || FileNames.isStandardStream(file)) {
      boolean typed = console.inIsTerminal();
      if (typed) {
        console.note("Reading standard input; end it with Ctrl-D.");
      }
      return new Input(
          "standard input",
          CloseShieldInputStream.wrap(console.in()),
          typed
              ? Progress.hidden(console)
              : Progress.ofBytes(console, "Reading", Progress.UNKNOWN));
    }
    if (Files.notExists(file)) {
      throw new BadInputException(file + ": no such file");
    }
    if (Files.isDirectory(file)) {
      throw new BadInputException(file + " is a directory, not a file");
    }
    long size = Files.isRegularFile(file) ? Files.size(file) : Progress.UNKNOWN;
    InputStream source = new FileInputStream(file.toFile());
    return new Input(file.toString(), source, Progress.ofBytes(console, "Reading", size));
  }

  /** The file's name or "standard input", for messages. */
  public String name() {
    return name;
  }

  /**
   * The content, buffered and with mark and reset. A read throws {@link BadInputException} if gzip
   * data is damaged or cut off; only reading to the end checks its checksum.
   */
  public InputStream stream() throws IOException {
    if (stream == null) {
      InputStream raw = new BufferedInputStream(new Counted(source), BUFFER_BYTES);
      raw.mark(2);
      boolean gzip = raw.read() == 0x1F && raw.read() == 0x8B;
      raw.reset();
      stream = gzip ? new BufferedInputStream(new GzipInput(name, raw), BUFFER_BYTES) : raw;
    }
    return stream;
  }

  /** May be called early, to take the progress bar away. */
  @Override
  public void close() throws IOException {
    progress.close();
    (stream != null ? stream : source).close();
  }

  /** Reports progress, and stays at the end once there, which a terminal does not. */
  private final class Counted extends ProxyInputStream {
    private boolean ended;

    Counted(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = ended ? -1 : super.read(into, offset, length);
      ended = count < 0;
      progress.advance(Math.max(0, count));
      return count;
    }

    @Override
    protected void handleIOException(IOException e) throws IOException {
      throw new IOException("cannot read " + name + ": " + e.getMessage(), e);
    }
  }
}
