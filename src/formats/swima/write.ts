import { allocate, concat, utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import {
  type Action,
  ATTRIBUTE_HEADER,
  actions,
  ISO_2015_XML,
  PA_TNC_VERSION,
  responseTypes,
} from "./attributes.js";
import { networkIdentifier, networkXml } from "./text.js";

export interface SwimaEntry {
  readonly recordId: number;
  readonly sourceId: number;
  readonly softwareId: string;
  /** A URI. Missing where the place is not known. */
  readonly locator?: string;
  /** An ISO 2015 tag in XML, for a full response. */
  readonly record?: string;
  /** For a response with events. The timestamp is RFC 3339 in UTC, in whole seconds. */
  readonly event?: { readonly eid: number; readonly timestamp: string; readonly action: Action };
}

export interface SwimaResponse {
  readonly events: boolean;
  readonly full: boolean;
  readonly messageId: number;
  readonly requestId: number;
  readonly epoch: number;
  readonly lastEid: number;
  readonly entries: readonly SwimaEntry[];
}

/** A PA-TNC message (RFC 5792, sections 3.6 and 4.1) with one response (RFC 8412, sections 5.7 to 5.10). */
export function writeSwimaMessage(response: SwimaResponse): Uint8Array {
  const { events, full, messageId, requestId, epoch, lastEid, entries } = response;
  const { type = 0 } = responseTypes.find((kind) => kind.events === events && kind.full === full) ?? {};
  const value = concat([
    uint(1, 0),
    uint(3, entries.length),
    uint(4, requestId),
    uint(4, epoch),
    uint(4, lastEid),
    // No list is partial, so the last EID is also the last that was consulted.
    ...(events ? [uint(4, lastEid)] : []),
    ...entries.map((entry) => subBlock(entry, full)),
  ]);
  const messageHeader = [uint(1, PA_TNC_VERSION), uint(3, 0), uint(4, messageId)];
  const attributeHeader = [uint(1, 0), uint(3, 0), uint(4, type), uint(4, ATTRIBUTE_HEADER + value.length)];
  return concat([...messageHeader, ...attributeHeader, value]);
}

function subBlock(entry: SwimaEntry, full: boolean): Uint8Array {
  const { recordId, sourceId, softwareId, locator = "", record = "", event } = entry;
  return concat([
    ...(event ? [uint(4, event.eid), utf8Bytes(event.timestamp)] : []),
    uint(4, recordId),
    uint(3, 0),
    uint(1, ISO_2015_XML),
    uint(1, sourceId),
    uint(1, event ? actions.indexOf(event.action) + 1 : 0),
    ...counted(2, networkIdentifier(softwareId)),
    ...counted(2, locator),
    ...(full ? counted(4, networkXml(record)) : []),
  ]);
}

function counted(width: number, text: string): Uint8Array[] {
  const bytes = utf8Bytes(text);
  if (bytes.length < 256 ** width) return [uint(width, bytes.length), bytes];
  throw failure("target-loss", `${quote(text)} is too long for its field in SWIMA; use another format`);
}

function uint(width: number, value: number): Uint8Array {
  if (!(value >= 0 && value < 256 ** width)) throw new RangeError(`${value} does not fit in ${width} bytes`);
  const bytes = allocate(width);
  for (let at = 0; at < width; at++) bytes[at] = value >>> (8 * (width - 1 - at));
  return bytes;
}
