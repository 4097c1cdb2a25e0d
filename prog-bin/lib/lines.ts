import { isUtf8 } from "node:buffer";
import { pipeline } from "node:stream";
import split2 from "split2";
import { decode } from "../../src/model/encodings.js";

/** UTF-8 bytes, one to a character, so that splitting harms no line that proves to be in another encoding. */
async function* rawText(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let wide: InstanceType<typeof TextDecoder> | false | undefined;
  for await (const chunk of chunks) {
    wide ??= chunk[0] >= 0xfe && new TextDecoder(chunk[0] === 0xff ? "utf-16le" : "utf-16be");
    yield (wide ? Buffer.from(wide.decode(chunk, { stream: true })) : chunk).toString("latin1");
  }
}

/** The lines of a text in UTF-8, in UTF-16 with a byte order mark, or else in windows-1252. */
export async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<string> {
  // A failure to read reaches the loop below, through the last stream.
  const lines: AsyncIterable<string> = pipeline(rawText(input), split2(), () => {});
  for await (const line of lines) {
    const bytes = Buffer.from(line, "latin1");
    yield isUtf8(bytes) ? bytes.toString() : decode(bytes, "windows-1252");
  }
}
