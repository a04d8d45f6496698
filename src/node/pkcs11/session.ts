import { fileURLToPath } from "node:url";
import { CorimkitError, failure } from "../../core/findings.js";
import { readSecret } from "../secret.js";
import {
  type Attribute,
  type Binding,
  type Cryptoki,
  type Handle,
  loadBinding,
  modulePath,
} from "./binding.js";
import type { TokenUri } from "./uri.js";

// The numbers are those of PKCS #11 version 3.0.
export const Class = { certificate: 1, publicKey: 2, privateKey: 3 } as const;
export const Cka = {
  class: 0,
  label: 3,
  value: 0x11,
  id: 0x102,
  modulus: 0x120,
  publicExponent: 0x122,
  ecParams: 0x180,
  ecPoint: 0x181,
  alwaysAuthenticate: 0x202,
} as const;
const [SERIAL_SESSION, USER, CONTEXT_SPECIFIC] = [4, 1, 2];
const [LOGIN_REQUIRED, PIN_PAD, TOKEN_INITIALIZED] = [0x4, 0x100, 0x400];

export interface TokenAccess {
  readonly uri: TokenUri;
  /** Where the URI names none. */
  readonly module?: string;
  /** None of them may be the file of pin-source. */
  readonly outputs?: ReadonlySet<string>;
  /** Where the URI has none. */
  pin(): Promise<string | undefined>;
}

/** A session in which the user is logged in, with the one private key that the URI names. */
export interface Session {
  readonly binding: Binding;
  readonly privateKey: Handle;
  find(template: Attribute[]): Handle[];
  /** Nothing, where the object has no such attribute. */
  attribute(object: Handle, type: number): Buffer | undefined;
  sign(mechanism: { mechanism: number; parameter?: object }, data: Uint8Array): Uint8Array;
}

const fixes: Record<string, string> = {
  CKR_PIN_INCORRECT: "check the PIN; a token locks after a few wrong ones",
  CKR_PIN_LEN_RANGE: "check the PIN",
  CKR_PIN_LOCKED: "have the token's security officer reset the PIN",
  CKR_MECHANISM_INVALID: "choose another key or --alg",
  CKR_KEY_FUNCTION_NOT_PERMITTED: "use a key that may sign",
};

/** A module has one state in a process, so its sessions take turns. */
let turn: Promise<unknown> = Promise.resolve();

export function withSession<T>(access: TokenAccess, work: (session: Session) => T): Promise<T> {
  const result = turn.then(() => run(access, work));
  turn = result.catch(() => undefined);
  return result;
}

async function run<T>(access: TokenAccess, work: (session: Session) => T): Promise<T> {
  const { uri } = access;
  const path = modulePath(uri, access.module);
  const binding = loadBinding(uri);
  const cryptoki = new binding.PKCS11();
  let initialized = false;
  try {
    cryptoki.load(path);
    cryptoki.C_Initialize();
    initialized = true;
    return work(await open(cryptoki, binding, access));
  } catch (error) {
    if (error instanceof CorimkitError || !(error instanceof Error)) throw error;
    const fix = fixes[error.message] ?? "check the module and the token";
    throw failure("token", `the token answered ${error.message}; ${fix}`, { file: uri.name });
  } finally {
    // This also logs out.
    if (initialized) cryptoki.C_Finalize();
  }
}

async function open(cryptoki: Cryptoki, binding: Binding, access: TokenAccess): Promise<Session> {
  const { uri } = access;
  const slots = cryptoki.C_GetSlotList(true).filter((candidate) => slotMatches(cryptoki, candidate, uri));
  const slot = theOne(slots, "token", "token=", uri);
  const { flags } = cryptoki.C_GetTokenInfo(slot);
  const session = cryptoki.C_OpenSession(slot, SERIAL_SESSION);
  const pin = flags & LOGIN_REQUIRED && !(flags & PIN_PAD) ? await pinOf(access) : undefined;
  if (flags & LOGIN_REQUIRED) cryptoki.C_Login(session, USER, pin);

  const find = (template: Attribute[]): Handle[] => {
    cryptoki.C_FindObjectsInit(session, template);
    const found = cryptoki.C_FindObjects(session, 2);
    cryptoki.C_FindObjectsFinal(session);
    return found;
  };
  const attribute = (object: Handle, type: number): Buffer | undefined => {
    try {
      return cryptoki.C_GetAttributeValue(session, object, [{ type }])[0]?.value;
    } catch {
      return undefined;
    }
  };
  const wanted = [
    { type: Cka.label, value: uri.path.get("object") },
    { type: Cka.id, value: uri.path.get("id") },
  ];
  const keys = find([{ type: Cka.class, value: Class.privateKey }, ...wanted.filter(({ value }) => value)]);
  const privateKey = theOne(keys, "private key", "object= or id=", uri);
  const asksAgain = attribute(privateKey, Cka.alwaysAuthenticate)?.[0];
  const sign: Session["sign"] = (mechanism, data) => {
    cryptoki.C_SignInit(session, mechanism, privateKey);
    if (asksAgain) cryptoki.C_Login(session, CONTEXT_SPECIFIC, pin);
    return cryptoki.C_Sign(session, Buffer.from(data), Buffer.alloc(2048));
  };
  return { binding, privateKey, find, attribute, sign };
}

/** Trying a PIN on several tokens could lock them, and signing with a guessed key is worse. */
function theOne<T>([first, second]: readonly T[], what: string, attribute: string, { name }: TokenUri): T {
  if (first && !second) return first;
  const message = first
    ? `more than one ${what} matches; add ${attribute} to the URI`
    : `no ${what} matches; check ${attribute} in the URI`;
  throw failure("token", message, { file: name });
}

function slotMatches(cryptoki: Cryptoki, slot: Handle, { path }: TokenUri): boolean {
  const [library, info, token] = [
    cryptoki.C_GetInfo(),
    cryptoki.C_GetSlotInfo(slot),
    cryptoki.C_GetTokenInfo(slot),
  ];
  const { major, minor } = library.libraryVersion;
  const actual: Record<string, string[]> = {
    token: [token.label],
    manufacturer: [token.manufacturerID],
    model: [token.model],
    serial: [token.serialNumber],
    "library-manufacturer": [library.manufacturerID],
    "library-description": [library.libraryDescription],
    "library-version": [`${major}.${minor}`, ...(minor === 0 ? [String(major)] : [])],
    "slot-description": [info.slotDescription],
    "slot-manufacturer": [info.manufacturerID],
    "slot-id": [String(slot.length === 8 ? slot.readBigUInt64LE() : slot.readUInt32LE())],
  };
  const matches = ([name, value]: [string, Buffer]): boolean =>
    actual[name]?.some((text) => text.trimEnd() === value.toString()) ?? true;
  return (token.flags & TOKEN_INITIALIZED) !== 0 && [...path].every(matches);
}

async function pinOf({ uri, pin, outputs }: TokenAccess): Promise<string> {
  const source = uri.query.get("pin-source")?.toString();
  const file = source?.startsWith("file://") ? fileURLToPath(source) : source?.replace(/^file:/, "");
  const value =
    uri.query.get("pin-value")?.toString() ?? (file === undefined ? await pin() : readSecret(file, outputs));
  if (value !== undefined) return value;
  throw failure(
    "passphrase",
    "the token needs its PIN; give --passphrase-file, CORIMKIT_PASSPHRASE or ?pin-source=FILE",
    { file: uri.name },
  );
}
