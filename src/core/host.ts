import type { Crypto } from "./crypto.js";
import { type Files, noFiles } from "./files.js";

/** What the layers below the line need from the platform that they run on. */
export interface Host {
  readonly files: Files;
  readonly crypto: Crypto;
}

/** Each entry point fills it in before it does any work. Each is bundled alone, so two never share it. */
export const host = { files: noFiles } as Host;

export function useHost(chosen: Host): void {
  Object.assign(host, chosen);
}
