// draft-ietf-sacm-information-model defines no encoding. The names here are spelled as in its examples, and
// elements that it lacks have a prefix, as it asks. Times are seconds since 1970.
import type { Action } from "../swima/attributes.js";

export interface SacmOrigin {
  /** A label for the endpoint, unique among all. */
  readonly endpoint: string;
  readonly scanned: number;
  readonly published: number;
  readonly epoch: number;
  readonly lastEid: number;
}

export interface SacmSoftware {
  readonly recordId: number;
  readonly source: string;
  readonly softwareId: string;
  readonly name: string;
  readonly version?: string;
  readonly supplier?: string;
  readonly architecture?: string;
  readonly locator?: string;
}

export interface SacmEvent {
  readonly eid: number;
  readonly time: number;
  readonly action: Action;
  readonly record: SacmSoftware;
}

const contentActions = { creation: "add", deletion: "delete", alteration: "update" };

/** An element for the endpoint, and one for each piece of software, which refers to it. */
export function sacmInventory(origin: SacmOrigin, software: readonly SacmSoftware[]): object {
  const elements = software.map((record) => softwareElement(origin, record, {}));
  return statement(origin, "observation", elements);
}

export function sacmEvents(origin: SacmOrigin, events: readonly SacmEvent[]): object {
  const event = events.map(({ eid, time, action, record }) => ({
    "event-attributes": {
      "event-name": `software ${action}`,
      "event-timestamp": time,
      "content-action": contentActions[action],
      "corimkit-eid": eid,
      "content-element": [
        softwareElement(origin, record, {
          "content-label": `${origin.endpoint}/${origin.epoch}/event/${eid}`,
          "collection-timestamp": time,
          "event-component": action === "deletion" ? "past-state" : "current-state",
        }),
      ],
    },
  }));
  return statement(origin, "event", [], { event });
}

function statement(origin: SacmOrigin, type: string, elements: readonly object[], rest: object = {}): object {
  const { endpoint, published, epoch, lastEid } = origin;
  const endpointElement = {
    "content-metadata": contentMetadata(origin, endpoint),
    "target-endpoint": { "te-label": endpoint },
  };
  return {
    "sacm-statement": {
      "statement-metadata": {
        "publish-timestamp": published,
        "data-origin": `corimkit/${endpoint}`,
        "statement-type": type,
        "corimkit-format-version": 1,
        "corimkit-epoch": epoch,
        "corimkit-last-eid": lastEid,
      },
      "content-element": [endpointElement, ...elements],
      ...rest,
    },
  };
}

function contentMetadata({ endpoint, scanned }: SacmOrigin, label: string): object {
  return { "content-label": label, "collection-timestamp": scanned, "data-source": endpoint };
}

function softwareElement(origin: SacmOrigin, record: SacmSoftware, metadata: object): object {
  const { endpoint, epoch } = origin;
  return {
    "content-metadata": {
      ...contentMetadata(origin, `${endpoint}/${epoch}/record/${record.recordId}`),
      ...metadata,
      relationships: { "installed-on-target-endpoint": endpoint },
    },
    "software-instance": {
      "software-identifier": record.softwareId,
      "software-title": record.name,
      "software-creator": record.supplier,
      "software-version": record.version,
      "corimkit-record-id": record.recordId,
      "corimkit-source": record.source,
      "corimkit-architecture": record.architecture,
      "corimkit-locator": record.locator,
    },
  };
}
