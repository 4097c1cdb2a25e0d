// JSON-RPC 2.0: the text of one message in, the text of its answer out.
import { messageOf, SwishError } from "../../model/errors.js";
import { describeError } from "../console.js";

export type Params = Readonly<Record<string, unknown>>;
export type Methods = ReadonlyMap<string, (params: Params) => Promise<unknown>>;

type Id = string | number | null;

const Code = { parse: -32700, request: -32600, method: -32601, params: -32602, internal: -32603, failed: -32000 };

function refusal(id: Id, code: number, message: string): object {
  return { jsonrpc: "2.0", id, error: { code, message, data: { code: "usage" } } };
}

/** `data` has the library's stable code, and the place of a syntax error. */
export function failure(id: Id, error: unknown): object {
  const { message, ...data } = describeError(error);
  const code = data.code === "usage" ? Code.params : error instanceof SwishError ? Code.failed : Code.internal;
  return { jsonrpc: "2.0", id, error: { code, message, data } };
}

export function answerToLongMessage(limit: string): string {
  return JSON.stringify(refusal(null, Code.request, `A message may have at most ${limit}`));
}

function isObject(value: unknown): value is Params {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isId(value: unknown): value is Id {
  return value === null || typeof value === "string" || typeof value === "number";
}

/** Undefined if the message holds only notifications. */
export async function answerTo(message: string, methods: Methods): Promise<string | undefined> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(message);
  } catch (error) {
    return JSON.stringify(refusal(null, Code.parse, `Each line must be one JSON value: ${messageOf(error)}`));
  }
  if (!Array.isArray(parsed) || parsed.length === 0) return JSON.stringify(await respond(parsed, methods));
  const responses: object[] = [];
  for (const request of parsed) {
    const response = await respond(request, methods);
    if (response !== undefined) responses.push(response);
  }
  return responses.length > 0 ? JSON.stringify(responses) : undefined;
}

async function respond(request: unknown, methods: Methods): Promise<object | undefined> {
  const { jsonrpc, id, method, params } = isObject(request) ? request : ({} as Params);
  if (jsonrpc !== "2.0" || typeof method !== "string" || (id !== undefined && !isId(id))) {
    const example = '{"jsonrpc":"2.0","id":1,"method":"search","params":{"query":"moon"}}';
    return refusal(isId(id) ? id : null, Code.request, `A request looks like ${example}`);
  }
  const response = await call(id ?? null, method, params, methods);
  return id === undefined ? undefined : response;
}

async function call(id: Id, name: string, params: unknown, methods: Methods): Promise<object> {
  const method = methods.get(name);
  if (method === undefined) {
    const known = [...methods.keys()].filter((each) => !each.includes("."));
    return refusal(id, Code.method, `There is no method '${name}'. These exist: ${known.join(", ")}`);
  }
  // PHP writes an empty map as [].
  const named = Array.isArray(params) && params.length === 0 ? {} : (params ?? {});
  if (!isObject(named)) return refusal(id, Code.params, "The params must be an object");
  try {
    return { jsonrpc: "2.0", id, result: (await method(named)) ?? null };
  } catch (error) {
    return failure(id, error);
  }
}
