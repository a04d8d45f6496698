import { comid } from "../../src/formats/comid/comid.js";
import { corim } from "../../src/formats/corim/corim.js";
import { meta } from "../../src/formats/corim/meta.js";
import { coswid } from "../../src/formats/coswid/coswid.js";
import { cotl } from "../../src/formats/cotl/cotl.js";
import { claims } from "../../src/formats/cots/claims.js";
import { cots, environmentGroups } from "../../src/formats/cots/cots.js";
import { olderForms } from "../../src/formats/generations/generations.js";
import { targetSetting } from "../../src/formats/generations/target-setting.js";
import { builtInProfiles } from "../../src/formats/profiles/built-in.js";
import { vocabularyFor } from "../../src/formats/profiles/registry.js";
import { releaseFile } from "../../src/release/release-file.js";
import type { Member } from "../../src/schema/fields.js";
import { list } from "../../src/schema/list.js";
import type { Parser } from "../../src/schema/schema.js";
import type { Shape } from "../../src/schema/shape.js";

/** Each kind of file that people write, by the name of its JSON Schema. */
export const documents: Record<string, { title: string; parser: Parser<unknown> }> = {
  release: { title: "Release file", parser: releaseFile },
  corim: { title: "CoRIM template", parser: corim },
  comid: { title: "CoMID template", parser: comid },
  coswid: { title: "CoSWID template", parser: coswid },
  cotl: { title: "CoTL template", parser: cotl },
  cots: { title: "CoTS template", parser: cots },
  "cots-environments": { title: "Environments of a CoTS store", parser: environmentGroups },
  "cots-claims": { title: "Claims of a CoTS store", parser: list(claims) },
  meta: { title: "Meta template", parser: meta },
};

export function templateNamed(name: string): Parser<unknown> {
  const document = documents[name];
  if (!document) throw new Error(`there is no template called ${name}`);
  return document.parser;
}

const withTarget: Shape[] = [corim, comid, coswid, cotl].map(({ shape }) => shape);

/** All keys of a mapping: its own, older generations' names for them, and those that profiles add. */
export function keysOf(shape: Extract<Shape, { kind: "mapping" }>): Member[] {
  const { members, socket } = shape;
  const older = olderForms.flatMap(({ of, spelling, schema }) =>
    spelling && members.includes(of)
      ? [{ ...of, name: spelling, schema, about: `cocli 1.0's form of ${of.name}.` }]
      : [],
  );
  const added = ((socket && vocabularyFor().all[socket]) || []).map((field) => {
    const owners = builtInProfiles().filter(({ fields }) => socket && fields?.[socket]?.includes(field));
    return { ...field, about: `Profile: ${owners.map(({ name }) => name).join(", ")}` };
  });
  const target = { name: "target", schema: targetSetting, always: false, about: "The generation to write." };
  return [...members, ...older, ...added, ...(withTarget.includes(shape) ? [target] : [])];
}

export function isRequired({ always, fallback }: Member): boolean {
  return always && !fallback;
}
