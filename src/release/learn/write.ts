import { addTo } from "../../appraise/lookup.js";
import { utf8Bytes } from "../../core/bytes.js";
import { printable } from "../../core/printable.js";
import { environment } from "../../formats/comid/environment.js";
import { measurement } from "../../formats/comid/measurement.js";
import { keyTriple } from "../../formats/comid/triples.js";
import type { Json } from "../../schema/schema.js";
import { printYaml } from "../../schema/syntax/print-yaml.js";
import { asLiteral } from "../convert/extract-release.js";
import { RELEASE_FILE, RELEASE_VERSION } from "../release-file.js";
import { printInHex } from "./hex.js";
import type { EvidenceFile, LearnedTriple } from "./triples.js";

export interface LearnedFile {
  name: string;
  bytes: Uint8Array;
}

interface Template {
  /** Without its extension. */
  readonly name: string;
  readonly profile?: string;
  readonly triples: readonly LearnedTriple[];
}

const MOST_NAMED = 5;

/**
 * A CoRIM has one profile. Where the evidence has several, corimkit.yaml names none, and each gets a release file
 * too.
 */
export function writeRelease(triples: readonly LearnedTriple[]): {
  files: LearnedFile[];
  releases: string[];
} {
  const templates = templatesOf(triples);
  const byProfile = new Map<string | undefined, Template[]>();
  for (const template of templates) addTo(byProfile, template.profile, template);
  const releases =
    byProfile.size === 1
      ? [releaseFile(RELEASE_FILE, templates, templates[0]?.profile)]
      : [
          releaseFile(
            RELEASE_FILE,
            templates,
            undefined,
            "It names no profile, since its tags have different ones. Each has a release file beside it.",
          ),
          ...[...byProfile].map(([profile, own]) =>
            releaseFile(`corimkit-${own[0]?.name}.yaml`, own, profile),
          ),
        ];
  return { files: [...templates.map(templateFile), ...releases], releases: releases.map(({ name }) => name) };
}

function templatesOf(triples: readonly LearnedTriple[]): Template[] {
  const groups = new Map<string, LearnedTriple[]>();
  for (const triple of triples) addTo(groups, JSON.stringify([triple.name, triple.profile]), triple);
  const counts = new Map<string, number>();
  return [...groups.values()].map((group) => {
    const { name, profile } = group[0] as LearnedTriple;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return { name: count === 1 ? name : `${name}-${count}`, profile, triples: group };
  });
}

function releaseFile(
  name: string,
  templates: readonly Template[],
  profile?: string,
  remark?: string,
): LearnedFile {
  const release: Json = {
    version: RELEASE_VERSION,
    corim: profile === undefined ? {} : { profile },
    comids: templates.map((template) => `${template.name}.yaml`),
  };
  return fileOf(name, [
    ...comment(`Learned from evidence. Build with: corimkit build ${name} -o corim.cbor`),
    ...comment(remark),
    ...yaml(release),
    "",
    ...comment("To sign, name the signer here and pass --key."),
    ...yaml({ sign: { meta: { signer: { name: "Example Ltd." } } } }).flatMap(comment),
  ]);
}

function templateFile({ name, triples }: Template): LearnedFile {
  const byKind = new Map<string, LearnedTriple[]>();
  for (const triple of triples) addTo(byKind, triple.kind, triple);
  const lists = [...byKind].flatMap(([kind, own]) => [`${kind}:`, ...indented(alternatives(own))]);
  return fileOf(`${name}.yaml`, [
    ...comment(
      "Learned from evidence. Read it before you sign it: it vouches for whatever those machines ran.",
    ),
    ...comment("Triples with the same environment are alternatives."),
    "triples:",
    ...indented(lists),
  ]);
}

/** Prints each distinct triple once, below a comment that names the evidence it came from. */
function alternatives(triples: readonly LearnedTriple[]): string[] {
  const distinct = new Map<string, { lines: string[]; origins: EvidenceFile[] }>();
  for (const triple of triples) {
    const { lines, identity } = printTriple(triple);
    const same = distinct.get(identity) ?? { lines, origins: [] };
    distinct.set(identity, same);
    same.origins.push(triple.origin);
  }
  return [...distinct.values()].flatMap(({ lines, origins }) => [
    ...comment(describeOrigins(origins)),
    ...listed(lines),
  ]);
}

function printTriple(triple: LearnedTriple): { lines: string[]; identity: string } {
  if (triple.kind !== "reference-values") {
    const lines = yaml(printInHex(keyTriple, triple.keys));
    return { lines, identity: lines.join("\n") };
  }
  const head = yaml({ environment: printInHex(environment, triple.environment) });
  const items = new Map<string, string[]>();
  for (const one of triple.measurements) {
    const lines = listed(yaml(printInHex(measurement, one.measurement)));
    if (!items.has(lines.join("\n"))) items.set(lines.join("\n"), [...comment(one.comment), ...lines]);
  }
  return {
    lines: [...head, "measurements:", ...indented([...items.values()].flat())],
    identity: [...head, ...[...items.keys()].sort()].join("\n"),
  };
}

/** Folders are left out, so that the same evidence gives the same files wherever it lies. */
function describeOrigins(origins: readonly EvidenceFile[]): string {
  const names = [
    ...new Set(
      origins.map(
        ({ file, unverified }) => file.replace(/^.*[\\/]/, "") + (unverified ? " (not verified)" : ""),
      ),
    ),
  ];
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return `From ${names.slice(0, MOST_NAMED).join(", ")}${more}.`;
}

/** Line breaks and other special characters are escaped, so that text from evidence cannot end the comment. */
function comment(text: string | undefined): string[] {
  if (!text) return [];
  const escaped = printable(text).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return [`# ${escaped}`];
}

function yaml(value: Json): string[] {
  return printYaml(asLiteral(value)).slice(0, -1).split("\n");
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function listed([first, ...rest]: readonly string[]): string[] {
  return [`- ${first}`, ...indented(rest)];
}

function fileOf(name: string, lines: readonly string[]): LearnedFile {
  return { name, bytes: utf8Bytes(`${lines.join("\n")}\n`) };
}
