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
  /** The module to load if the URI names none. */
  readonly module?: string;
  /** The outputs of this run. The file that `pin-source` names must not be one of them. */
  readonly outputs?: ReadonlySet<string>;
  /** Asks for the PIN, if the URI gives none. */
  pin(): Promise<string | undefined>;
}

/** The objects that a session can see. */
export interface Objects {
  /** The label and the id that the URI asks for. */
  readonly wanted: Attribute[];
  /** Finds up to `most` objects. The default of two is enough to tell whether there is exactly one. */
  find(template: Attribute[], most?: number): Handle[];
  /** Returns undefined if the object has no such attribute. */
  attribute(object: Handle, type: number): Buffer | undefined;
}

/** A mechanism, and the data as that mechanism takes it. */
export interface SigningAttempt {
  readonly mechanism: { mechanism: number; parameter?: object };
  readonly data: Uint8Array;
}

/** A session in which the user is logged in, with the one private key that the URI names. */
export interface Session extends Objects {
  readonly binding: Binding;
  readonly privateKey: Handle;
  /** Signs with the first mechanism, or with the second if the token or the key does not allow the first. */
  sign(first: SigningAttempt, second?: SigningAttempt): Uint8Array;
}

/** How tokens say that a mechanism is not allowed. */
const refusedMechanism =
  /^CKR_(?:MECHANISM_(?:PARAM_)?INVALID|KEY_FUNCTION_NOT_PERMITTED|KEY_TYPE_INCONSISTENT)$/;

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
  return inTurn(access, async (token) => work(await logIn(token, access)));
}

/** Runs `work` without logging in, so it sees only public objects. */
export function withPublicObjects<T>(access: TokenAccess, work: (objects: Objects) => T): Promise<T> {
  return inTurn(access, async ({ objects }) => work(objects));
}

interface OpenToken {
  readonly cryptoki: Cryptoki;
  readonly binding: Binding;
  readonly session: Handle;
  readonly flags: number;
  readonly objects: Objects;
}

function inTurn<T>(access: TokenAccess, work: (token: OpenToken) => Promise<T>): Promise<T> {
  const result = turn.then(() => run(access, work));
  turn = result.catch(() => undefined);
  return result;
}

async function run<T>(access: TokenAccess, work: (token: OpenToken) => Promise<T>): Promise<T> {
  const { uri } = access;
  const path = modulePath(uri, access.module);
  const binding = loadBinding(uri);
  const cryptoki = new binding.PKCS11();
  let initialized = false;
  try {
    cryptoki.load(path);
    cryptoki.C_Initialize();
    initialized = true;
    return await work(open(cryptoki, binding, uri));
  } catch (error) {
    if (error instanceof CorimkitError || !(error instanceof Error)) throw error;
    const fix = fixes[error.message] ?? "check the module and the token";
    throw failure("token", `the token answered ${error.message}; ${fix}`, { file: uri.name });
  } finally {
    // This also logs out.
    if (initialized) cryptoki.C_Finalize();
  }
}

function open(cryptoki: Cryptoki, binding: Binding, uri: TokenUri): OpenToken {
  const slots = cryptoki.C_GetSlotList(true).filter((candidate) => slotMatches(cryptoki, candidate, uri));
  const slot = theOne(slots, "token", "token=", uri);
  const { flags } = cryptoki.C_GetTokenInfo(slot);
  const session = cryptoki.C_OpenSession(slot, SERIAL_SESSION);
  const find = (template: Attribute[], most = 2): Handle[] => {
    cryptoki.C_FindObjectsInit(session, template);
    const found = cryptoki.C_FindObjects(session, most);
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
  ].filter(({ value }) => value);
  return { cryptoki, binding, session, flags, objects: { wanted, find, attribute } };
}

async function logIn(
  { cryptoki, binding, session, flags, objects }: OpenToken,
  access: TokenAccess,
): Promise<Session> {
  const pin = flags & LOGIN_REQUIRED && !(flags & PIN_PAD) ? await pinOf(access) : undefined;
  if (flags & LOGIN_REQUIRED) cryptoki.C_Login(session, USER, pin);
  const keys = objects.find([{ type: Cka.class, value: Class.privateKey }, ...objects.wanted]);
  const privateKey = theOne(keys, "private key", "object= or id=", access.uri);
  const asksAgain = objects.attribute(privateKey, Cka.alwaysAuthenticate)?.[0];
  const sign: Session["sign"] = ({ mechanism, data }, second) => {
    try {
      cryptoki.C_SignInit(session, mechanism, privateKey);
    } catch (error) {
      if (second && refusedMechanism.test((error as Error).message)) return sign(second);
      throw error;
    }
    if (asksAgain) cryptoki.C_Login(session, CONTEXT_SPECIFIC, pin);
    return cryptoki.C_Sign(session, Buffer.from(data), Buffer.alloc(2048));
  };
  return { ...objects, binding, privateKey, sign };
}

/**
 * Requires exactly one match. Trying a PIN on several tokens could lock them, and signing with a guessed key would be
 * worse.
 */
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
