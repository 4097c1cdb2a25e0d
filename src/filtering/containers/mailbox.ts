import { markedEncoding, unmarkedUtf16 } from "../../decoding/wide-text.js";
import { HEAD_BYTES, isPostmark } from "../formats.js";
import type { ByteStream } from "./byte-stream.js";

const LINE_START = "\nFrom ";
/** A postmark and the start of the line after it fit into this. */
const LOOKAHEAD_BYTES = 1200;

/** The bytes of a mailbox with lines that end in a line feed, even if an editor or an old Mac saved it otherwise. */
async function* withPlainLines(stream: ByteStream): AsyncGenerator<Buffer> {
  const head = await stream.peek(HEAD_BYTES);
  const encoding = markedEncoding(head) ?? unmarkedUtf16(head);
  const decoder = encoding?.startsWith("utf-16") ? new TextDecoder(encoding) : undefined;
  if (encoding === "utf-8") await stream.read(3);
  const hasLineFeeds = head.includes("\n");
  for await (const chunk of stream) {
    const bytes = decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
    yield hasLineFeeds ? bytes : Buffer.from(bytes.map((byte) => (byte === 0x0d ? 0x0a : byte)));
  }
}

/** The messages of an mbox file, each without its postmark, one in memory at a time. One over `maxBytes` is undefined. */
export async function* messagesOf(stream: ByteStream, maxBytes: number): AsyncGenerator<Buffer | undefined> {
  let pieces: Buffer[] | undefined;
  let size = 0;
  let unread = Buffer.from("\n");

  function keep(count: number): void {
    size += count;
    if (size <= maxBytes) pieces?.push(unread.subarray(0, count));
    unread = unread.subarray(count);
  }

  function* finish(): Generator<Buffer | undefined> {
    const message = pieces && size <= maxBytes ? Buffer.concat(pieces) : undefined;
    if (pieces !== undefined) yield message?.subarray(message.indexOf("\n") + 1 || message.length);
    pieces = [];
    size = 0;
  }

  /** Ends a message at each postmark, but leaves the last `reserve` bytes until more have come. */
  function* split(reserve: number): Generator<Buffer | undefined> {
    let place = unread.indexOf(LINE_START);
    while (place >= 0 && place < unread.length - reserve) {
      const [, line, nextLine = ""] = unread.toString("latin1", place, place + LOOKAHEAD_BYTES).split("\n", 3);
      keep(place + 1);
      if (isPostmark(line, nextLine)) yield* finish();
      place = unread.indexOf(LINE_START);
    }
    keep(Math.max(unread.length - reserve, 0));
  }

  for await (const chunk of withPlainLines(stream)) {
    unread = Buffer.concat([unread, chunk]);
    yield* split(LOOKAHEAD_BYTES);
  }
  yield* split(0);
  yield* finish();
}
