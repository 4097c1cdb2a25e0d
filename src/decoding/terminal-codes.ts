const ESCAPE = 0x1b;
const CONTROL_SEQUENCE = new RegExp(`${String.fromCharCode(ESCAPE)}\\[[0-?]*[@-~]`, "g");

/** Logs and a filter's output may hold colour codes, whose letters would join the next word. */
export function withoutTerminalCodes(body: Buffer): Buffer {
  if (!body.includes(ESCAPE)) return body;
  return Buffer.from(body.toString("latin1").replace(CONTROL_SEQUENCE, ""), "latin1");
}
