package org.critstore.cli.dump;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.apache.commons.io.ByteOrderMark;
import org.critstore.Index;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.Words;

/** Reads the lines of a dump, and decodes each as it goes by, so that no line is held in hex. */
final class DumpLines {
  static final int END = -1;

  private static final int BUFFER_BYTES = 1 << 16;

  /** Room for the longest index name with every byte escaped. */
  private static final int MAX_TEXT_LENGTH = 4 * Index.MAX_KEY_LENGTH;

  private final String source;
  private final InputStream in;
  private final byte[] buffer;
  private int position;
  private int limit;
  private long number;

  /** The line so far is the full pieces and the start of {@link #piece}. */
  private final List<byte[]> fullPieces = new ArrayList<>();

  private byte[] piece;

  /** Decides whether a return before a line feed is data. */
  private Ending ending = Ending.UNKNOWN;

  private String escapeAdvice = "write a backslash as \\5c";
  private long needlessEscapeLine;

  private enum Ending {
    UNKNOWN,
    LF,
    CRLF
  }

  /** Skips a UTF-8 byte-order mark, which an editor may have added. {@code in} must have mark. */
  DumpLines(String source, InputStream in) throws IOException {
    this(source, in, BUFFER_BYTES, 1);
    byte[] mark = ByteOrderMark.UTF_8.getBytes();
    in.mark(mark.length);
    if (!Arrays.equals(in.readNBytes(mark.length), mark)) {
      in.reset();
    }
  }

  private DumpLines(String source, InputStream in, int bufferBytes, long firstLine) {
    this.source = source;
    this.in = in;
    buffer = new byte[bufferBytes];
    piece = new byte[bufferBytes];
    number = firstLine;
  }

  /** The number of the line that comes next, or that is being read. */
  long number() {
    return number;
  }

  BadInputException fault(long line, String problem) {
    return BadInputException.atLine(source, line, problem);
  }

  /** Lets the next line decide whether lines end in CRLF. If not, a return is data. */
  void forgetEnding() {
    ending = Ending.UNKNOWN;
  }

  /** Sets what to tell the user at a bad escape, and forgets any needless one. */
  void watchEscapes(String advice) {
    escapeAdvice = advice;
    needlessEscapeLine = 0;
  }

  /** The first line with an escape that no dump tool writes, such as {@code \41}, or 0. */
  long needlessEscapeLine() {
    return needlessEscapeLine;
  }

  /** The next byte, which stays next, or {@link #END}. */
  int peek() throws IOException {
    return position < limit || fill() ? buffer[position] & 0xFF : END;
  }

  /** Takes the next byte if it is this one. */
  boolean skip(int expected) throws IOException {
    boolean found = peek() == expected;
    position += found ? 1 : 0;
    return found;
  }

  private boolean fill() throws IOException {
    try {
      limit = Math.max(0, in.read(buffer));
    } catch (BadInputException e) {
      throw new BadInputException(e.getMessage() + ", at line " + number, e);
    }
    position = 0;
    return limit > 0;
  }

  /** The next byte of the line, a line feed for its end, or {@link #END}. */
  private int next() throws IOException {
    int c = peek();
    position += c == END ? 0 : 1;
    if (c == '\r' && ending != Ending.LF && skip('\n')) {
      ending = Ending.CRLF;
      return '\n';
    }
    if (c == '\n' && ending == Ending.UNKNOWN) {
      ending = Ending.LF;
    }
    return c;
  }

  /** A line that is not data, with a character for each byte. The last needs no line end. */
  String text() throws IOException {
    StringBuilder text = new StringBuilder();
    for (int c = next(); c != '\n' && c != END; c = next()) {
      if (text.length() == MAX_TEXT_LENGTH) {
        throw tooLong("a line that is no key or value", MAX_TEXT_LENGTH);
      }
      text.append((char) c);
    }
    number++;
    return text.toString();
  }

  /** Undoes the escapes in a part of a {@link #text} line. */
  byte[] unescape(String text, long line, String what) throws IOException {
    byte[] bytes = (text + "\n").getBytes(ISO_8859_1);
    DumpLines part = new DumpLines(source, new ByteArrayInputStream(bytes), bytes.length, line);
    part.ending = Ending.LF;
    return part.data(LineFormat.PRINT, what, bytes.length);
  }

  /** The bytes that the rest of the line spells. {@code what} names them in a message. */
  byte[] data(LineFormat format, String what, int maxLength) throws IOException {
    int length = 0;
    int at = 0;
    for (int c = next(); c != '\n'; c = next()) {
      int value = format == LineFormat.PRINT ? printed(c) : hex(c) << 4 | hex(next());
      if (length++ == maxLength) {
        throw tooLong(what, maxLength);
      }
      if (at == piece.length) {
        fullPieces.add(piece);
        piece = new byte[piece.length];
        at = 0;
      }
      piece[at++] = (byte) value;
    }
    number++;
    byte[] data = new byte[length];
    ByteBuffer whole = ByteBuffer.wrap(data);
    fullPieces.forEach(whole::put);
    fullPieces.clear();
    whole.put(piece, 0, at);
    return data;
  }

  private int hex(int c) {
    if (HexFormat.isHexDigit(present(c))) {
      return HexFormat.fromHexDigit(c);
    }
    throw fault(
        number,
        c == '\n'
            ? "the line has an odd number of hex digits"
            : Escapes.quote(new byte[] {(byte) c}) + " is not a hex digit");
  }

  private int printed(int c) throws IOException {
    if (present(c) != '\\' || skip('\\')) {
      return c;
    }
    int high = escapeDigit();
    int low = escapeDigit();
    int value = HexFormat.fromHexDigit(high) << 4 | HexFormat.fromHexDigit(low);
    boolean needless =
        LineFormat.isPlain(value) || Character.isUpperCase(high) || Character.isUpperCase(low);
    if (needless && needlessEscapeLine == 0) {
      needlessEscapeLine = number;
    }
    return value;
  }

  private int escapeDigit() throws IOException {
    int c = present(next());
    if (!HexFormat.isHexDigit(c)) {
      throw fault(
          number,
          "a backslash is followed by neither a backslash nor two hex digits; " + escapeAdvice);
    }
    return c;
  }

  private int present(int c) {
    if (c == END) {
      throw fault(number, "the input is cut off: its last line has no line end");
    }
    return c;
  }

  private BadInputException tooLong(String what, int maxLength) {
    return fault(
        number, what + " is longer than the limit of " + Words.number(maxLength) + " bytes");
  }
}
