// Node forks its whole address space to start a program, which takes longer than most filters take to run, and blocks
// the main thread meanwhile. So programs are started by launchers: small Perl processes that live as long as there is
// work. A launcher also outlives a killed indexer for just long enough to end the program that it was running.
import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { constants } from "node:os";
import type { Readable, Writable } from "node:stream";
import { getSystemErrorName } from "node:util";
import { packageFile } from "../model/package-file.js";

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  /** The program is stopped once it has printed more than this. */
  readonly outputLimit: number;
  /** Stops the program. */
  readonly signal: AbortSignal;
}

/** What became of a program. One of the last three members is set. */
export interface ProgramResult {
  readonly output: Buffer;
  /** The first few kilobytes. */
  readonly stderr: Buffer;
  readonly exitCode?: number;
  readonly endedBy?: string;
  /** Why it never ran: `ENOENT`. */
  readonly startError?: string;
}

const FRAME_HEADER_BYTES = 5;
const IDLE_MILLISECONDS = 2000;

/** One Perl process, which runs one program at a time. launcher.pl describes the frames that it sends. */
class Launcher {
  /** False if Perl is missing or cannot run the script. */
  readonly ready: Promise<boolean>;
  readonly #process: ChildProcessByStdio<Writable, Readable, null>;
  #unread: Buffer = Buffer.alloc(0);
  #onFrame: (kind: string, payload: Buffer) => void = () => {};
  #ended = false;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor() {
    // In a session of its own, Ctrl-C does not reach it before it has ended its program.
    this.#process = spawn("perl", [packageFile("src/filtering/launcher.pl")], {
      stdio: ["pipe", "pipe", "ignore"],
      detached: true,
    });
    this.ready = new Promise((resolve) => {
      this.#onFrame = (kind) => resolve(kind === "R");
    });
    const lost = (): void => {
      this.#ended = true;
      this.#onFrame("lost", Buffer.alloc(0));
    };
    this.#process.on("error", lost).on("close", lost);
    // The pipes are missing when the system has run out of descriptors.
    this.#process.stdin?.on("error", () => {});
    this.#process.stdout?.on("data", (chunk: Buffer) => this.#read(chunk));
  }

  get isUsable(): boolean {
    return !this.#ended;
  }

  async run({ program, args, outputLimit, signal }: Command): Promise<ProgramResult> {
    const request = Buffer.from(`\0\0\0\0\0\0\0\0${[program, ...args].join("\0")}`);
    request.writeUInt32BE(Math.min(outputLimit, 2 ** 32 - 1), 0);
    request.writeUInt32BE(request.length - 8, 4);
    const end = (): void => this.#end();
    this.#setBusy(true);
    this.#process.stdin.write(request);
    if (signal.aborted) end();
    signal.addEventListener("abort", end);
    const result = await this.#collect();
    signal.removeEventListener("abort", end);
    this.#setBusy(false);
    return result;
  }

  #collect(): Promise<ProgramResult> {
    const chunks: Buffer[] = [];
    let stderr: Buffer = Buffer.alloc(0);
    return new Promise((resolve) => {
      this.#onFrame = (kind, payload) => {
        if (kind === "O") chunks.push(payload);
        else if (kind === "E") stderr = payload;
        else resolve({ output: Buffer.concat(chunks.splice(0)), stderr, ...endingOf(kind, Number(`${payload}`)) });
      };
    });
  }

  #read(chunk: Buffer): void {
    let bytes = this.#unread.length === 0 ? chunk : Buffer.concat([this.#unread, chunk]);
    while (bytes.length >= FRAME_HEADER_BYTES) {
      const end = FRAME_HEADER_BYTES + bytes.readUInt32BE(1);
      if (end > bytes.length) break;
      this.#onFrame(String.fromCharCode(bytes[0]), bytes.subarray(FRAME_HEADER_BYTES, end));
      bytes = bytes.subarray(end);
    }
    this.#unread = bytes;
  }

  /** An idle launcher does not keep Node alive, and soon ends. */
  #setBusy(busy: boolean): void {
    for (const handle of [this.#process, this.#process.stdout as Socket]) handle[busy ? "ref" : "unref"]();
    clearTimeout(this.#idleTimer);
    if (!busy) this.#idleTimer = setTimeout(() => this.#end(), IDLE_MILLISECONDS).unref();
  }

  #end(): void {
    this.#ended = true;
    this.#process.stdin.end();
  }
}

function endingOf(frameKind: string, value: number): Pick<ProgramResult, "exitCode" | "endedBy" | "startError"> {
  if (frameKind === "F") return { startError: getSystemErrorName(-value) };
  if (frameKind !== "X") return { endedBy: "the loss of the process that started it" };
  const signal = value & 0x7f;
  if (signal === 0) return { exitCode: value >> 8 };
  const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
  return { endedBy: name ?? `signal ${signal}` };
}

/** As many launchers as there are programs running at once. */
export class LauncherPool {
  readonly #idle: Launcher[] = [];
  #available = true;

  /** Undefined, with nothing run, where no launcher can be started. */
  async run(command: Command): Promise<ProgramResult | undefined> {
    let launcher = this.#idle.pop();
    while (launcher !== undefined && !launcher.isUsable) launcher = this.#idle.pop();
    launcher ??= await this.#start();
    if (launcher === undefined) return undefined;
    const result = await launcher.run(command);
    this.#idle.push(launcher);
    return result;
  }

  async #start(): Promise<Launcher | undefined> {
    if (!this.#available) return undefined;
    try {
      const launcher = new Launcher();
      if (await launcher.ready) return launcher;
    } catch {
      // An application that has bundled us has no script to give to Perl.
    }
    this.#available = false;
    return undefined;
  }
}
