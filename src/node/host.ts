import type { Context, Script } from "node:vm";
import type { Host } from "../core/host.js";
import { systemCode } from "../core/system-errors.js";
import { nodeBytes } from "./bytes.js";
import { nodeCrypto } from "./crypto.js";
import { nodeFiles } from "./files.js";
import { nodeHeap } from "./heap.js";

// Few runs need zlib or vm, and loading them would slow the start of every command.

async function inflate(packed: Uint8Array, most: number): Promise<Uint8Array | undefined> {
  try {
    const data = process.getBuiltinModule("node:zlib").inflateSync(packed, { maxOutputLength: most + 1 });
    return data.length > most ? undefined : data;
  } catch (error) {
    if (systemCode(error) === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw error;
  }
}

let runner: { script: Script; context: Context } | undefined;

/** `vm` is not used as a sandbox here. It is the only way to stop a synchronous function that does not return. */
function withinTime<T>(milliseconds: number, step: () => T): T | undefined {
  const vm = process.getBuiltinModule("node:vm");
  runner ??= { script: new vm.Script("step()"), context: vm.createContext({}) };
  const { script, context } = runner;
  try {
    context.step = step;
    return script.runInContext(context, { timeout: Math.max(1, Math.floor(milliseconds)) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  } finally {
    context.step = undefined;
  }
}

export const nodeHost: Host = {
  files: nodeFiles,
  crypto: nodeCrypto,
  bytes: nodeBytes,
  heap: nodeHeap,
  inflate,
  withinTime,
};
