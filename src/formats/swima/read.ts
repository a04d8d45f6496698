import { isUtf8, latin1Text, toBase64, toHex, uintAt, utf8Text } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import type { Json } from "../../schema/schema.js";
import {
  ATTRIBUTE_HEADER,
  actions,
  attributeNames,
  MESSAGE_HEADER,
  PA_TNC_VERSION,
  REQUEST_TYPE,
  responseTypes,
  TIMESTAMP,
} from "./attributes.js";
import { isNetworkUnicode, isWholeUri } from "./text.js";

type Fields = Record<string, Json>;

/** Takes the fields of one part of a message in turn. */
class Cursor {
  private start = 0;

  constructor(
    private readonly content: Content,
    private readonly report: Report,
    private at = 0,
    private readonly end = content.bytes.length,
  ) {}

  get left(): number {
    return this.end - this.at;
  }

  bytes(length: number, field: string): Uint8Array {
    if (length > this.left) {
      const message = `the ${field} needs ${length} bytes, and ${this.left} are left; the message is cut short or damaged, so get it again`;
      throw failure("wrong-length", message, { file: this.content.file, offset: this.at });
    }
    [this.start, this.at] = [this.at, this.at + length];
    return this.content.bytes.subarray(this.start, this.at);
  }

  uint(width: number, field: string): number {
    return uintAt(this.bytes(width, field), 0, width);
  }

  /** The length of an attribute counts its header. */
  attributeValue(): Cursor {
    const length = this.uint(4, "attribute's length");
    if (length < ATTRIBUTE_HEADER) {
      const message = `an attribute has at least ${ATTRIBUTE_HEADER} bytes, not ${length}; the message is damaged, so get it again`;
      throw failure("wrong-length", message, { file: this.content.file, offset: this.start });
    }
    this.bytes(length - ATTRIBUTE_HEADER, "attribute's value");
    return new Cursor(this.content, this.report, this.start, this.at);
  }

  text(width: number, field: string): string {
    return this.decode(this.bytes(this.uint(width, `${field}'s length`), field), field);
  }

  decode(bytes: Uint8Array, field: string): string {
    const text = utf8Text(bytes);
    if (!isUtf8(bytes) || !isNetworkUnicode(text)) {
      this.deviation(`the ${field} is not Network Unicode without control characters`);
    }
    return text;
  }

  /** Warns about the field that was read last. */
  deviation(message: string): void {
    this.report.warning("deviation", message, { file: this.content.file, offset: this.start });
  }

  /** Reads `count` items one by one. A false count then runs out of bytes, and cannot reserve much memory. */
  repeat(count: number, read: () => Json): Json[] {
    const items: Json[] = [];
    while (items.length < count) items.push(read());
    return items;
  }
}

/**
 * Whether the bytes start with a PA-TNC message of version 1. A SWIMA message is recognised even if it is cut short.
 */
export function startsAsSwima(start: Uint8Array): boolean {
  if (start.length < MESSAGE_HEADER + 8 || start[0] !== PA_TNC_VERSION) return false;
  const isKnown = uintAt(start, 9, 3) === 0 && uintAt(start, 12, 4) in attributeNames;
  const fits = start.length >= MESSAGE_HEADER + ATTRIBUTE_HEADER && uintAt(start, 16, 4) >= ATTRIBUTE_HEADER;
  return (
    isKnown || (uintAt(start, 1, 3) === 0 && fits && MESSAGE_HEADER + uintAt(start, 16, 4) <= start.length)
  );
}

export function readSwimaMessage(
  content: Content,
  report: Report,
): { version: number; messageId: number; attributes: Fields[] } {
  const message = new Cursor(content, report);
  const version = message.uint(1, "version");
  message.bytes(3, "reserved field");
  const messageId = message.uint(4, "message identifier");
  const attributes: Fields[] = [];
  while (message.left > 0) attributes.push(readAttribute(message));
  return { version, messageId, attributes };
}

function readAttribute(message: Cursor): Fields {
  const noSkip = message.uint(1, "attribute's flags") >= 0x80;
  const [vendorId, type] = [message.uint(3, "vendor id"), message.uint(4, "attribute type")];
  const value = message.attributeValue();
  const ietfType = vendorId === 0 ? type : -1;
  const kind = responseTypes.find((response) => response.type === ietfType);
  const fields = kind
    ? readResponse(value, kind)
    : ietfType === REQUEST_TYPE
      ? readRequest(value)
      : { value: toHex(value.bytes(value.left, "value")) };
  const rest = value.bytes(value.left, "rest");
  if (rest.length > 0) value.deviation(`${rest.length} bytes follow the attribute's last entry`);
  const name = attributeNames[ietfType] ?? "unknown";
  return { name, vendorId, type, noSkip, ...fields, ...(rest.length > 0 && { rest: toHex(rest) }) };
}

function readRequest(value: Cursor): Fields {
  const [flags, count] = [value.uint(1, "flags"), value.uint(3, "count")];
  return {
    clearSubscriptions: (flags & 0x80) !== 0,
    subscribe: (flags & 0x40) !== 0,
    idsOnly: (flags & 0x20) !== 0,
    requestId: value.uint(4, "request id"),
    earliestEid: value.uint(4, "earliest EID"),
    softwareIds: value.repeat(count, () => value.text(2, "software identifier")),
  };
}

function readResponse(value: Cursor, { events, full }: (typeof responseTypes)[number]): Fields {
  const [flags, count] = [value.uint(1, "flags"), value.uint(3, "count")];
  return {
    subscriptionFulfillment: flags >= 0x80,
    requestId: value.uint(4, "request id"),
    epoch: value.uint(4, "EID epoch"),
    lastEid: value.uint(4, "last EID"),
    ...(events && { lastConsultedEid: value.uint(4, "last consulted EID") }),
    [events ? "events" : "records"]: value.repeat(count, () => ({
      ...(events && { eid: value.uint(4, "EID"), timestamp: readTimestamp(value) }),
      ...readEntry(value, events, full),
    })),
  };
}

function readTimestamp(value: Cursor): string {
  const text = latin1Text(value.bytes(TIMESTAMP, "timestamp"));
  if (!/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/.test(text))
    value.deviation("the timestamp is not RFC 3339 in UTC");
  return text;
}

function readEntry(value: Cursor, isEvent: boolean, full: boolean): Fields {
  const recordId = value.uint(4, "record identifier");
  const dataModel = { pen: value.uint(3, "data model's PEN"), type: value.uint(1, "data model type") };
  const [sourceId, code] = [value.uint(1, "source id"), value.uint(1, "action")];
  const action = actions[code - 1];
  if (isEvent && !action) value.deviation(`action ${code} is reserved; a validator ignores this event`);
  const softwareId = value.text(2, "software identifier");
  const locator = value.text(2, "software locator");
  if (locator && !isWholeUri(locator)) value.deviation("the locator is not a whole, percent-encoded URI");
  const entry = {
    ...(isEvent && { action: action ?? code }),
    recordId,
    dataModel,
    sourceId,
    softwareId,
    locator,
  };
  if (!full) return entry;
  const record = value.bytes(value.uint(4, "record's length"), "record");
  // A CoSWID, which RFC 9393 adds to the data models, is binary.
  if (!isUtf8(record)) return { ...entry, recordBase64: toBase64(record) };
  return { ...entry, record: value.decode(record, "record") };
}
