import type { Field } from "../../schema/fields.js";
import type { Parser } from "../../schema/schema.js";
import { coswid } from "./coswid.js";

/** All CoSWID fields by name. RFC 9393 gives each name the same index in every map, so one table serves. */
const fields = new Map<string, Field>();

function collect({ shape }: Parser<unknown>): void {
  if (shape.kind === "list") collect(shape.item);
  else if (shape.kind === "recursive") collect(shape.parser());
  else if (shape.kind === "mapping") {
    for (const member of shape.members as readonly Field[]) {
      if (member.key === undefined || fields.has(member.name)) continue;
      fields.set(member.name, member);
      collect(member.schema);
    }
  }
}
collect(coswid);

export function coswidField(name: string): Field | undefined {
  return fields.get(name);
}

export function indexOf(name: string): number {
  return (fields.get(name) as Field).key;
}
