// A driver for Java's CharsetDecoder; see docs/testing.md. It needs Java 17 or later.
//
//   driver: ['java', 'CharsetDriver.java', 'windows-31j']
//
// With 'replace' as a second argument, it suits `fatal: false`.
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

public class CharsetDriver {
  public static void main(String[] args) throws IOException {
    Charset charset = Charset.forName(args[0]);
    var action = args.length > 1 && args[1].equals("replace") ? CodingErrorAction.REPLACE : CodingErrorAction.REPORT;
    var lines = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.US_ASCII));
    for (String line; (line = lines.readLine()) != null; ) {
      System.out.println(answer(charset.newDecoder().onMalformedInput(action).onUnmappableCharacter(action), line));
    }
  }

  static String answer(CharsetDecoder decoder, String line) {
    String[] chunks = line.split(",", -1);
    ByteBuffer bytes = ByteBuffer.allocate(line.length());
    CharBuffer text = CharBuffer.allocate(2 * line.length() + 16);
    for (int i = 0; i < chunks.length; i++) {
      bytes.put(HexFormat.of().parseHex(chunks[i])).flip();
      if (decoder.decode(bytes, text, i == chunks.length - 1).isError()) return "error";
      // The bytes of a cut sequence stay in front of the next chunk.
      bytes.compact();
    }
    if (decoder.flush(text).isError()) return "error";
    // A lone surrogate has no UTF-8, so it comes out as "?".
    return "ok " + HexFormat.of().formatHex(text.flip().toString().getBytes(StandardCharsets.UTF_8));
  }
}
