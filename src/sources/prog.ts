import type { Settings } from "../config/settings.js";
import { messageOf, SwishError } from "../model/errors.js";
import type { SourceBatch, SourceContext, SourceItem } from "../model/source-document.js";
import { ProgReader } from "../protocol/reader.js";
import { untilAborted } from "./abort.js";
import { expandArguments } from "./program-arguments.js";
import { readStandardInput } from "./read-descriptor.js";
import { findProducer, runProducer } from "./run-producer.js";

interface NamedStream {
  readonly name: string;
  open(): AsyncIterable<Uint8Array>;
}

/** `-S prog`: the documents of each input in turn. An input is a program, or `stdin` or `-`. */
export function progSource(
  inputs: readonly string[],
  settings: Pick<Settings, "maxDocumentSize" | "programArguments" | "temporaryFolder">,
  context: SourceContext,
): AsyncGenerator<SourceBatch> {
  // Every program is looked up first, so that a misspelt one does not fail the run after hours of crawling.
  const findStreams = (): NamedStream[] =>
    inputs.map((name) => {
      if (name === "stdin" || name === "-") return announced("stdin", () => readStandardInput(context.signal));
      const program = findProducer(name);
      const programArguments = expandArguments(settings.programArguments);
      return announced(name, () => {
        context.report(1, `External Program found: ${program}`);
        return runProducer(program, programArguments, settings.temporaryFolder, context.signal);
      });
    });
  const announced = (name: string, open: NamedStream["open"]): NamedStream => ({
    name,
    open() {
      context.report(1, `Indexing "${name}"`);
      return open();
    },
  });
  return frame(findStreams, settings.maxDocumentSize, context);
}

/** The documents of a prog stream that the caller has opened. */
export function streamSource(
  bytes: AsyncIterable<Uint8Array>,
  settings: Pick<Settings, "maxDocumentSize">,
  context: SourceContext,
): AsyncGenerator<SourceBatch> {
  const stream = { name: "input", open: () => untilAborted(bytes, context.signal) };
  return frame(() => [stream], settings.maxDocumentSize, context);
}

async function* frame(
  findStreams: () => readonly NamedStream[],
  maxDocumentSize: number,
  context: SourceContext,
): AsyncGenerator<SourceBatch> {
  const streams = findStreams();
  const silent: string[] = [];
  for (const { name, open } of streams) {
    const reader = new ProgReader({ name, maxDocumentSize, warn: (message) => context.warn(message) });
    const explained = (cause: unknown): SwishError =>
      cause instanceof SwishError
        ? cause
        : new SwishError("source-failed", `${name} failed ${reader.position()}: ${messageOf(cause)}`, { cause });
    const next = (): SourceItem | undefined => {
      try {
        return reader.next();
      } catch (cause) {
        throw explained(cause);
      }
    };
    try {
      for await (const chunk of open()) {
        if (!(chunk instanceof Uint8Array)) {
          throw new SwishError("usage", "A prog stream must be read as bytes, with no encoding set.");
        }
        reader.feed(chunk);
        yield { next };
      }
    } catch (cause) {
      throw explained(cause);
    }
    reader.end();
    if (reader.count === 0) silent.push(name);
  }
  const complaint = `No documents came from ${silent.join(" or ")}: the stream is empty (byte 0).`;
  if (silent.length === streams.length) throw new SwishError("no-documents", `${complaint} Check the producer.`);
  if (silent.length === 0) return;
  context.warn(complaint);
  const failures: SourceItem[] = [
    { failure: "empty-input", path: "", message: `Check the producer ${silent.join(" and ")}.` },
  ];
  yield { next: () => failures.pop() };
}
