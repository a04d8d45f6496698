import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { failure } from "../../core/findings.js";
import type { TokenUri } from "./uri.js";

// pkcs11js is optional, so neither the compiler nor the bundler may depend on it. This is the part that is used.

export type Handle = Buffer;
export interface Attribute {
  type: number;
  value?: Buffer | number;
}

export interface Cryptoki {
  load(path: string): void;

  C_Initialize(): void;
  C_Finalize(): void;
  C_GetInfo(): {
    manufacturerID: string;
    libraryDescription: string;
    libraryVersion: { major: number; minor: number };
  };
  C_GetSlotList(tokenPresent: boolean): Handle[];
  C_GetSlotInfo(slot: Handle): { slotDescription: string; manufacturerID: string };
  C_GetTokenInfo(slot: Handle): {
    label: string;
    manufacturerID: string;
    model: string;
    serialNumber: string;
    flags: number;
  };
  C_OpenSession(slot: Handle, flags: number): Handle;
  C_Login(session: Handle, userType: number, pin?: string): void;
  C_FindObjectsInit(session: Handle, template: Attribute[]): void;
  C_FindObjects(session: Handle, most: number): Handle[];
  C_FindObjectsFinal(session: Handle): void;
  C_GetAttributeValue(session: Handle, object: Handle, template: Attribute[]): { value: Buffer }[];
  C_SignInit(session: Handle, mechanism: { mechanism: number; parameter?: object }, key: Handle): void;
  C_Sign(session: Handle, data: Buffer, room: Buffer): Buffer;
}

export interface Binding {
  PKCS11: new () => Cryptoki;
  CK_PARAMS_RSA_PSS: number;
}

export function loadBinding({ name }: TokenUri): Binding {
  try {
    return createRequire(import.meta.url)("pkcs11js") as Binding;
  } catch {
    const message =
      "a token needs the optional package pkcs11js, which is not built; install a C++ compiler, then corimkit again";
    throw failure("unsupported", message, { file: name });
  }
}

/** The token vendor's library: by its path, or by its name in the system's folders. */
export function modulePath({ name, query }: TokenUri, fallback: string | undefined): string {
  const [path, moduleName] = [query.get("module-path")?.toString(), query.get("module-name")?.toString()];
  const found = path ?? (moduleName === undefined ? fallback : findModule(moduleName));
  if (found && existsSync(found)) return found;
  const cause = found
    ? `there is no module ${found}`
    : moduleName
      ? `no module ${moduleName} is installed`
      : "the token's module is not named";
  throw failure("token", `${cause}; add ?module-path=FILE to the URI, or set CORIMKIT_PKCS11_MODULE`, {
    file: name,
  });
}

function findModule(name: string): string | undefined {
  const multiarch = existsSync("/usr/lib")
    ? readdirSync("/usr/lib").filter((entry) => entry.includes("-linux-"))
    : [];
  const roots = [
    ...multiarch.map((entry) => join("/usr/lib", entry)),
    "/usr/lib64",
    "/usr/lib",
    "/usr/local/lib",
    "/opt/homebrew/lib",
  ];
  const files = /^[\w.+-]+$/.test(name) ? [`${name}.so`, `lib${name}.so`] : [];
  return roots
    .flatMap((root) =>
      ["pkcs11", "softhsm", ""].flatMap((folder) => files.map((file) => join(root, folder, file))),
    )
    .find((candidate) => existsSync(candidate));
}
