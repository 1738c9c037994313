package org.critstore.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Input;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;

/**
 * The input as characters and lines; the one place where it is decoded. A line ends in LF, CRLF or
 * CR. Bytes that do not decode are an error once the reader gets to them, so that it names their
 * line.
 */
final class TextInput {
  /** The most characters in a row, which exists several times over while it is parsed. */
  static final int MAX_ROW = (int) Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16);

  static final String ROW_TOO_LONG =
      "the row is longer than the limit of " + Words.number(MAX_ROW) + " characters";

  private static final int BUFFER_SIZE = 1 << 17;

  private final String name;
  private final InputStream in;
  private final CharsetDecoder decoder;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE).limit(0);
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).limit(0);
  private boolean bytesEnded;
  private boolean undecodable;
  private long linesEnded;

  /** Whether {@link #readLine} stopped at a CR, whose LF may follow. */
  private boolean afterReturn;

  /** The last character that {@link #read} gave. */
  private char previous;

  TextInput(Input input, @Nullable Charset encoding) throws IOException {
    name = input.name();
    decoder = Encodings.detect(input, encoding).newDecoder();
    in = input.stream();
    // A mark survives conversion to another encoding, where the next editor adds its own.
    while (fill() && chars.get(chars.position()) == '\uFEFF') {
      chars.get();
    }
  }

  Charset encoding() {
    return decoder.charset();
  }

  private long line() {
    return linesEnded + 1;
  }

  /** The number of the line that {@link #readLine} last gave. */
  long lastLine() {
    return linesEnded;
  }

  BadInputException error(long line, String problem) {
    return BadInputException.atLine(name, line, problem);
  }

  String place(long line) {
    return name + ", line " + line;
  }

  String name() {
    return name;
  }

  /** What is decoded and not yet read, without its last line if that may be incomplete. */
  String sample() {
    String text = chars.toString();
    int end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
    return (bytesEnded && !bytes.hasRemaining()) || end < 0 ? text : text.substring(0, end + 1);
  }

  /**
   * The next line without its end, or null after the last.
   *
   * @param tooLong what to say of a line with more than {@code limit} characters
   */
  @Nullable String readLine(int limit, String tooLong) throws IOException {
    StringBuilder earlier = null;
    while (fill()) {
      int start = chars.position();
      int end = endOfLine();
      if (end - start + (earlier == null ? 0 : earlier.length()) > limit) {
        throw error(line(), tooLong);
      }
      if (end < chars.limit()) {
        String last = new String(chars.array(), start, end - start);
        afterReturn = chars.position(end).get() == '\r';
        linesEnded++;
        return earlier == null ? last : earlier.append(last).toString();
      }
      earlier = earlier == null ? new StringBuilder() : earlier;
      earlier.append(chars.array(), start, end - start);
      chars.position(end);
    }
    if (earlier == null) {
      return null;
    }
    linesEnded++;
    return earlier.toString();
  }

  private int endOfLine() {
    char[] array = chars.array();
    int end = chars.position();
    while (end < chars.limit() && array[end] != '\n' && array[end] != '\r') {
      end++;
    }
    return end;
  }

  /** Reads characters as they are, line ends too. Returns how many, or -1 at the end. */
  int read(char[] into, int offset, int length) throws IOException {
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, chars.remaining());
    chars.get(into, offset, count);
    for (int i = offset; i < offset + count; i++) {
      if (into[i] == '\r' || (into[i] == '\n' && previous != '\r')) {
        linesEnded++;
      }
      previous = into[i];
    }
    return count;
  }

  /** Returns whether there is a character to read. */
  private boolean fill() throws IOException {
    if (afterReturn && decode() && chars.get(chars.position()) == '\n') {
      chars.get();
    }
    afterReturn = false;
    return decode();
  }

  private boolean decode() throws IOException {
    while (!chars.hasRemaining()) {
      if (undecodable) {
        throw error(line(), undecodableProblem());
      }
      if (bytesEnded && !bytes.hasRemaining()) {
        return false;
      }
      bytes.compact();
      int count = in.readNBytes(bytes.array(), bytes.position(), bytes.remaining());
      bytesEnded = count < bytes.remaining();
      bytes.position(bytes.position() + count).flip();
      undecodable = decoder.decode(bytes, chars.clear(), bytesEnded).isError();
      chars.flip();
    }
    return true;
  }

  private String undecodableProblem() {
    String culprit = HexFormat.of().withUpperCase().toHexDigits(bytes.get(bytes.position()));
    return "byte 0x"
        + culprit
        + " is not valid "
        + encoding()
        + (encoding().equals(UTF_8)
            ? "; name the file's encoding, as in --encoding windows-1252"
            : "; the file is damaged or cut off, or needs another --encoding");
  }
}
