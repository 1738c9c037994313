package org.critstore.cli.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** Tells text from other bytes, in constant memory. */
final class Utf8Check {
  private final CharsetDecoder decoder = UTF_8.newDecoder();
  private final CharBuffer scratch = CharBuffer.allocate(4096);

  boolean isValid(byte[] bytes) {
    ByteBuffer rest = ByteBuffer.wrap(bytes);
    CoderResult result;
    decoder.reset();
    do {
      result = decoder.decode(rest, scratch.clear(), true);
    } while (result.isOverflow());
    return !result.isError();
  }
}
