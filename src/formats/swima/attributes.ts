export const PA_TNC_VERSION = 1;
export const [MESSAGE_HEADER, ATTRIBUTE_HEADER, TIMESTAMP] = [8, 12, 20];

/** The IETF's attribute types that a SWIMA exchange has (RFC 8412, table 1). */
export const attributeNames: Record<number, string> = {
  8: "PA-TNC Error",
  13: "SWIMA Request",
  14: "Software Identifier Inventory",
  15: "Software Identifier Events",
  16: "Software Inventory",
  17: "Software Events",
  18: "Subscription Status Request",
  19: "Subscription Status Response",
  20: "Source Metadata Request",
  21: "Source Metadata Response",
};

export const REQUEST_TYPE = 13;

/** The four response attributes. Each lists either events or an inventory, and either full records or only ids. */
export const responseTypes = [
  { type: 14, events: false, full: false },
  { type: 15, events: true, full: false },
  { type: 16, events: false, full: true },
  { type: 17, events: true, full: true },
] as const;

/** The actions of an event. Their codes count from 1. */
export const actions = ["creation", "deletion", "alteration"] as const;
export type Action = (typeof actions)[number];

/** The data model type of ISO 2015 SWID tags in XML, under the enterprise number 0. */
export const ISO_2015_XML = 0;
