import { type DataRecord, type Document, SwishError } from "swish-stream";
import { toSourceDocument } from "../../src/library/document.js";
import { messageOf, systemCodeOf } from "../../src/model/errors.js";
import type { SourceFailure } from "../../src/model/source-document.js";
import { writeStream } from "../../src/protocol/writer.js";
import { type OptionNames, Options } from "./options.js";

/** A failure goes to the indexer, which warns of it and keeps the old version. */
export type Produced = Document | DataRecord | SourceFailure;

interface Producer extends OptionNames {
  readonly name: string;
  readonly help: string;
  documents(options: Options, tell: (message: string) => void): Iterable<Produced> | AsyncIterable<Produced>;
}

/** What every producer does: reads its options, prints its documents, and turns a failure into one line and a status. */
export function runProducer(producer: Producer): void {
  const args = process.argv.slice(2);
  if (args.includes("--help") || args.includes("-h")) {
    process.stdout.write(producer.help);
    return;
  }
  const tell = (message: string): void => console.error(`${producer.name}: ${message}`);
  // Bad options are thrown from inside the stream too, so that the indexer learns of them.
  async function* documents(): AsyncGenerator<Produced> {
    yield* producer.documents(Options.parse(args, producer), tell);
  }
  const fail = (error: unknown): number => {
    const isUsage = error instanceof SwishError && error.code === "usage";
    const readerLeft = error instanceof SwishError && systemCodeOf(error.cause) === "EPIPE";
    if (!readerLeft) tell(isUsage ? `${error.message} (see --help)` : messageOf(error));
    return readerLeft ? 0 : 1;
  };
  // An input or a connection that is still open must not keep the indexer waiting.
  void writeStream(documents(), process.stdout, (item) => ("failure" in item ? item : toSourceDocument(item)))
    .then(() => 0, fail)
    .then((status) => process.exit(status));
}
