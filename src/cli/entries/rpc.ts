import { rpcCommand } from "../rpc/rpc-command.js";
import { withConsole } from "../run-command.js";

export async function run(commandLine: readonly string[]): Promise<boolean> {
  await withConsole((console) => rpcCommand(commandLine.slice(1), console));
  return true;
}
