import { fromUtf8, toHex } from "../../core/bytes.js";
import type { Flags } from "../../formats/comid/measurement.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import {
  childrenOf,
  countOf,
  Der,
  type DerItem,
  derItem,
  derSequence,
  expectDer,
  MalformedDer,
  oidOf,
} from "../../signing/x509/der-item.js";
import { DiceExtension } from "./purpose.js";

// TCG's DICE Attestation Architecture, section 6.1. All that reads here throws `MalformedDer`.

export interface Fwid {
  /** The OID of the hash algorithm. */
  readonly algorithm: string;
  readonly value: Uint8Array;
}

/** DiceTcbInfo */
export interface TcbInfo {
  readonly vendor?: string;
  readonly model?: string;
  readonly version?: string;
  readonly svn?: bigint;
  readonly layer?: number;
  readonly index?: number;
  readonly fwids: readonly Fwid[];
  readonly flags?: Flags;
  readonly vendorInfo?: Uint8Array;
  readonly type?: Uint8Array;
  readonly registers?: readonly { readonly id: number | string; readonly fwids: readonly Fwid[] }[];
}

const SUBJECT_ALT_NAME = "2.5.29.17";
const OTHER_NAME = 0xa0;

/** In the order of the certificate's extensions. */
export function tcbInfosOf({ extensions }: Certificate): TcbInfo[] {
  return extensions.flatMap(({ id, value }) => {
    if (id === DiceExtension.tcbInfo || id === DiceExtension.tcbInfoAlias) return [tcbInfoOf(derItem(value))];
    if (id === DiceExtension.multiTcbInfo) return childrenOf(derItem(value)).map(tcbInfoOf);
    return id === SUBJECT_ALT_NAME ? childrenOf(derItem(value)).flatMap(identityInName) : [];
  });
}

export function ueidOf({ extensions }: Certificate): Uint8Array | undefined {
  const extension = extensions.find(({ id }) => id === DiceExtension.ueid);
  return extension && expectDer(childrenOf(derItem(extension.value))[0], Der.octetString).content;
}

/** RIoT may put its composite identity among the subject's other names. */
function identityInName(name: DerItem): TcbInfo[] {
  const [id, value] = name.tag === OTHER_NAME ? derSequence(name.content) : [];
  if (!id || oidOf(id) !== DiceExtension.tcbInfo) return [];
  // RIoT's own code leaves out the tag that X.509 has around the value.
  return [tcbInfoOf(value?.tag === OTHER_NAME ? derItem(value.content) : expectDer(value))];
}

function tcbInfoOf(item: DerItem): TcbInfo {
  const items = childrenOf(item);
  // RIoT's composite identity, which NVIDIA has too, is a version, the device's key and one FWID.
  if (items[0]?.tag === Der.integer) return { fwids: [fwidOf(expectDer(items[2]))] };
  const field = fieldsOf(items, 11);
  const [flags, mask] = [field(7, bitsOf), field(10, bitsOf)];
  return {
    vendor: field(0, textOf),
    model: field(1, textOf),
    version: field(2, textOf),
    svn: field(3, unsignedOf),
    layer: field(4, smallOf),
    index: field(5, smallOf),
    fwids: field(6, fwidsOf) ?? [],
    flags: flags && flagsOf(flags, mask),
    vendorInfo: field(8, octetsOf),
    type: field(9, octetsOf),
    registers: field(11, ({ content }) => derSequence(content).map(registerOf)),
  };
}

/** Fields are tagged from [0] to [last]. One that is unknown or repeated could change what the others mean. */
function fieldsOf(items: readonly DerItem[], last: number) {
  const fields = new Map<number, DerItem>();
  for (const item of items) {
    const number = item.tag & 0x1f;
    if (item.tag >> 6 !== 2 || number > last || fields.has(number)) throw new MalformedDer();
    fields.set(number, item);
  }
  return <T>(number: number, read: (item: DerItem) => T): T | undefined => {
    const item = fields.get(number);
    return item && read(item);
  };
}

function octetsOf({ tag, content }: DerItem): Uint8Array {
  if (tag & 0x20) throw new MalformedDer();
  return content;
}

function textOf(item: DerItem): string {
  const text = fromUtf8(octetsOf(item));
  if (text === undefined) throw new MalformedDer();
  return text;
}

function unsignedOf(item: DerItem): bigint {
  if (octetsOf(item).length > 9 || countOf(item) > 2 ** 64) throw new MalformedDer();
  return BigInt(`0x${toHex(item.content)}`);
}

function smallOf(item: DerItem): number {
  const number = Number(unsignedOf(item));
  if (!Number.isSafeInteger(number)) throw new MalformedDer();
  return number;
}

function fwidsOf({ content }: DerItem): Fwid[] {
  return derSequence(content).map(fwidOf);
}

function fwidOf(item: DerItem): Fwid {
  const [algorithm, digest] = childrenOf(item);
  return { algorithm: oidOf(algorithm), value: expectDer(digest, Der.octetString).content };
}

function registerOf(item: DerItem): NonNullable<TcbInfo["registers"]>[number] {
  const field = fieldsOf(childrenOf(item), 2);
  const [id, fwids] = [field(1, smallOf) ?? field(0, textOf), field(2, fwidsOf)];
  if (id === undefined || !fwids?.length) throw new MalformedDer();
  return { id, fwids };
}

/** Tells whether a bit of a BIT STRING is set. DER leaves out the clear bits at its end. */
function bitsOf(item: DerItem): (bit: number) => boolean {
  const content = octetsOf(item);
  if (content.length === 0) throw new MalformedDer();
  return (bit) => ((content[1 + (bit >> 3)] ?? 0) & (0x80 >> (bit & 7))) !== 0;
}

/** Each of the operational flags in turn, as the draft's flag and its value when the bit is set. */
const operationalFlags = [
  ["is-configured", false],
  ["is-secure", false],
  ["is-recovery", true],
  ["is-debug", true],
  ["is-replay-protected", false],
  ["is-integrity-protected", false],
  ["is-runtime-meas", false],
  ["is-immutable", false],
  ["is-tcb", false],
] as const;

/** Without a mask, every flag is meant. */
function flagsOf(isSet: (bit: number) => boolean, isMeant = (_: number) => true): Flags | undefined {
  const flags = operationalFlags.flatMap(([name, whenSet], bit) =>
    isMeant(bit) ? [[name, isSet(bit) === whenSet]] : [],
  );
  return flags.length > 0 ? Object.fromEntries(flags) : undefined;
}
