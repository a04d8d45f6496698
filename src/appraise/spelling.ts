import { diagnose } from "../cbor/diagnostic.js";
import { CborReader } from "../cbor/reader.js";
import { Encoded } from "../cbor/value.js";
import { fromBase64, toBase64, toHex } from "../core/bytes.js";
import { formatOid } from "../core/oid.js";
import { pemBlocks } from "../core/pem.js";
import { asPem, type VerificationKey } from "../formats/comid/verification-key.js";
import { algorithmName } from "../formats/common/algorithm-name.js";
import type { Digest } from "../formats/common/digest.js";
import { formatUuid } from "../formats/common/uuid.js";
import { typeAliases } from "../formats/profiles/conventions.js";
import { notationOf } from "../schema/item.js";
import { keptForLongLists } from "./long-lists.js";

/** Writes a value as text, for users to read. Two values are equal exactly if their texts are. */
export function spell(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Uint8Array) return toHex(value);
  if (value instanceof Encoded) return notationOf(value);
  if (Array.isArray(value)) return value.map(spell).join(", ");
  if ("type" in value && "value" in value) return spellChoice(String(value.type), value.value);
  if ("algorithm" in value) return spellDigest(value as Digest);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const sorted = entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${sorted.map(([name, item]) => `${name}: ${spell(item)}`).join(", ")}}`;
}

function spellChoice(type: string, value: unknown): string {
  if (type === "uint" || type === "string" || type === "rawIntInteger") return spell(value);
  const alias = typeAliases.get(type);
  if (alias) return spellChoice(alias, value);
  if (value instanceof Uint8Array) {
    // The draft compares the deterministic encoding, so the order of its labels does not count.
    if (type === "cose-key") return `${type} ${diagnose(new CborReader(value), { sorted: true })}`;
    const formatted = type === "oid" ? formatOid(value) : type === "uuid" ? formatUuid(value) : undefined;
    return `${type} ${formatted ?? toHex(value)}`;
  }
  return `${type} ${(typeof value === "string" && type.startsWith("pkix-") && spellPem(value)) || spell(value)}`;
}

/** Line ends, line lengths and the lines of PEM around it are no part of a key. */
function spellPem(text: string): string | undefined {
  const found = pemBlocks(text);
  const items = found.length > 0 ? found.map(({ der }) => der) : [fromBase64(text)];
  const blocks = items.map((der) => der && toBase64(der));
  return blocks.every(Boolean) ? blocks.join(" ") : undefined;
}

export function spellDigest({ algorithm, value }: Digest): string {
  return `${algorithmName(algorithm)} ${toHex(value)}`;
}

/** cocli 1.0 has a map around the key, and may leave out the lines of PEM. */
export function spellKey(key: VerificationKey): string {
  const isMap = "key" in key && typeof key.key === "string";
  return spell(isMap ? { type: "pkix-base64-key", value: asPem(key.key) } : key);
}

/** Whether a model holds a key or a type that its declaration does not know, or a value that it could not read. */
export function holdsUnknown(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return false;
  if (Array.isArray(value)) return listHoldsUnknown(value);
  if (value instanceof Encoded || "extensions" in value) return true;
  for (const name in value) if (holdsUnknown(value[name as keyof object])) return true;
  return false;
}

const listHoldsUnknown = keptForLongLists((items: readonly unknown[]) => items.some(holdsUnknown));
