import type { Analysis, FindingsListener, Task } from "./analysis.js";
import { type BuilderOptions, SegmentBuilder } from "./segment-builder.js";

/** Analysis on the calling thread. */
export class LocalAnalysis implements Analysis {
  readonly #builder: SegmentBuilder;
  readonly #deliver: FindingsListener;

  constructor(options: BuilderOptions, deliver: FindingsListener) {
    this.#builder = new SegmentBuilder(options);
    this.#deliver = deliver;
  }

  add(task: Task, body: Uint8Array): Promise<void> | undefined {
    this.#builder.add(task, body);
    return this.#builder.hasNews ? this.#deliver(this.#builder.takeFindings()) : undefined;
  }

  finish(): Promise<void> {
    this.#builder.endSegment();
    return this.#deliver(this.#builder.takeFindings());
  }

  async stop(): Promise<void> {}
}
