import { referenceOf, relationOf } from "../../formats/coswid/links.js";
import {
  asList,
  asPart,
  asText,
  type Collection,
  collections,
  encodedText,
  extensionsOf,
  type FilesystemItem,
  filesystemItems,
  hasRole,
  type Part,
  type Placed,
  partsAt,
} from "../../formats/coswid/parts.js";
import { hashesOf } from "../../formats/swid-xml/hashes.js";
import { NISTIR_8060_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import { type CheckedTag, typeOf } from "./checked-tag.js";

/** Gives a guideline's advice once, at the first of the places that do not follow it. */
type Advise = (guideline: string, places: boolean | readonly Placed[], advice: string) => void;

interface AdvisedTag {
  readonly tag: Part;
  /** Made by someone who makes, licenses or distributes the software, and not by a tool that found it. */
  readonly authoritative: boolean;
  readonly advise: Advise;
}

const authorities = ["aggregator", "distributor", "licensor", "softwareCreator"] as const;
const relationsToTags = [
  "ancestor",
  "component",
  "feature",
  "parent",
  "patches",
  "requires",
  "supersedes",
  "supplemental",
];
/** The hashes with less than 128 bits of strength against collisions. */
const weakHash = /^(?:md\d|sha-1|sha3?-224|sha-256-\d+)$/;

/**
 * Checks those guidelines of NISTIR 8060 that need only the tag itself. Each gives a warning, even if it says "must".
 */
export function adviseByNistir({ model: tag, element, context }: CheckedTag): void {
  const advise: Advise = (guideline, places, advice) => {
    const [first] = places === true ? [{ path: [] }] : places || [];
    const more =
      typeof places !== "boolean" && places.length > 1 ? ` (here and in ${places.length - 1} more)` : "";
    if (first) context.warning("nistir-8060", `NISTIR 8060 ${guideline}: ${advice}${more}`, first.path);
  };
  const authoritative = partsAt(tag, "entity").some(
    ({ part }) => hasRole(part, "tagCreator") && authorities.some((role) => hasRole(part, role)),
  );
  const subject = { tag, authoritative, advise };
  const items = filesystemItems(tag);
  advise("GEN-2", isBlank(tag.lang), `name the language of the tag in ${element ? "xml:lang" : '"lang"'}`);
  onEntities(subject);
  onLinks(subject);
  onFiles(subject, items);
  onPaths(subject, items);
  onType(subject);
}

function isBlank(value: unknown): boolean {
  return value === undefined || asText(value)?.trim() === "";
}

function hasNistirAttribute(part: Part | undefined, local: string): boolean {
  const name = `{${NISTIR_8060_NAMESPACE}}${local}`;
  return extensionsOf(part ?? {}).some(({ key }) => encodedText(key) === name);
}

function onEntities({ tag, authoritative, advise }: AdvisedTag): void {
  const entities = partsAt(tag, "entity");
  const lacksRegid = ({ part }: Placed): boolean =>
    isBlank(part["reg-id"]) || /^(?:https?:\/\/)?invalid\.unavailable$/.test(asText(part["reg-id"]) ?? "");
  const unregistered = entities.filter(lacksRegid);
  if (authoritative) advise("GEN-4", unregistered, "give each entity a regid");
  else {
    const creates = ({ part }: Placed): boolean => hasRole(part, "tagCreator");
    advise("GEN-5", unregistered.filter(creates), "give the tagCreator a regid");
    advise(
      "GEN-6",
      unregistered.filter((entity) => !creates(entity)),
      "give each entity a regid, if it is known",
    );
  }
  const rolesByRegid = new Map<unknown, string>();
  const split = entities.filter((entity) => {
    const { role, "reg-id": regid } = entity.part;
    const roles = asList(role).map(String).sort().join();
    if (!rolesByRegid.has(regid)) rolesByRegid.set(regid, roles);
    return !lacksRegid(entity) && rolesByRegid.get(regid) !== roles;
  });
  advise("GEN-7", split, "give entities with one regid the same roles");
  advise(
    authoritative ? "GEN-9" : "GEN-10",
    !entities.some(({ part }) => hasRole(part, "softwareCreator")),
    'add an entity with the role "softwareCreator"',
  );
}

function onLinks({ tag, advise }: AdvisedTag): void {
  const links = partsAt(tag, "link");
  const bare = links.filter(
    ({ part }) =>
      relationsToTags.includes(relationOf(part) ?? "") &&
      !referenceOf(part) &&
      !/[:/]/.test(asText(part.href) ?? ":"),
  );
  advise("GEN-11", bare, 'link to another tag with "swid:" and its id');
  const relations = links.map(({ part }) => relationOf(part));
  advise(
    "SUP-2",
    tag.supplemental === true && !relations.includes("supplemental"),
    'link to the tag that this adds to with rel "supplemental"',
  );
}

function onFiles({ tag, authoritative, advise }: AdvisedTag, items: readonly FilesystemItem[]): void {
  const files = items
    .filter(({ kind }) => kind === "file")
    .map((file) => ({ ...file, algorithms: hashesOf(file.part).map(({ algorithm }) => algorithm) }));
  const unhashed = (file: (typeof files)[number]): boolean =>
    file.algorithms.length === 0 && file.part.hash === undefined;
  const guidelines: Record<Collection, [string, string]> = {
    payload: ["GEN-16", "GEN-19"],
    evidence: ["GEN-17", "GEN-20"],
  };
  advise(
    "GEN-14",
    files.filter(({ part }) => part.size === undefined),
    "give each file its size",
  );
  const weak = files.filter(({ algorithms }) => algorithms.some((algorithm) => weakHash.test(algorithm)));
  advise("GEN-18", weak, "leave out hashes that are weaker than SHA-256");
  for (const collection of collections) {
    const [anyHash, sha256] = guidelines[collection];
    const own = files.filter((file) => file.collection === collection);
    advise(anyHash, own.filter(unhashed), "give each file a hash");
    const others = own.filter((file) => !unhashed(file) && !file.algorithms.includes("sha-256"));
    advise(sha256, others, "give each file a SHA-256 hash");
  }
  if (authoritative && typeOf(tag) === "patch") {
    const silent = files.filter(
      ({ part, collection }) => collection === "payload" && !hasNistirAttribute(part, "patchEvent"),
    );
    advise("PAT-3", silent, "say what the patch does to each file, in n8060:patchEvent");
  }
}

/** These attributes are asked for only if some path has a separator or a variable in it. */
function onPaths({ tag, advise }: AdvisedTag, items: readonly FilesystemItem[]): void {
  const guidelines = [
    ["GEN-22", "pathSeparator", /[/\\]/, "the separator in paths"],
    ["GEN-23", "envVarPrefix", /^(?:%\w+%|\$[\w{(])/, "what starts a variable in paths"],
    ["GEN-24", "envVarSuffix", /^(?:%\w+%|\$[{(])/, "what ends a variable in paths"],
  ] as const;
  for (const [guideline, attribute, used, what] of guidelines) {
    const unexplained = collections.filter(
      (name) =>
        !hasNistirAttribute(asPart(tag[name]), attribute) &&
        items.some(
          ({ collection, part }) =>
            collection === name && [part.root, part.location].some((path) => used.test(asText(path) ?? "")),
        ),
    );
    const places = unexplained.map((name) => ({ part: tag, path: [name] }));
    advise(guideline, places, `name ${what} in n8060:${attribute}`);
  }
}

function onType({ tag, authoritative, advise }: AdvisedTag): void {
  const type = typeOf(tag);
  const lacksScheme = tag["software-version"] !== undefined && tag["version-scheme"] === undefined;
  const files = authoritative ? "a payload" : "evidence";
  const lacksFiles = tag.payload === undefined && tag.evidence === undefined;
  if (type === "corpus") {
    advise("COR-1", tag.patch === true, "set only one of corpus and patch");
    advise("COR-3", lacksScheme, "name the scheme of the version");
    advise("COR-4", tag.payload === undefined, "list the files of the installation media in a payload");
  } else if (type === "primary") {
    const names = ["product", "colloquial-version", "revision", "edition"];
    const described = partsAt(tag, "software-meta").some(({ part }) =>
      names.some((name) => !isBlank(part[name])),
    );
    advise(authoritative ? "PRI-3" : "PRI-5", lacksScheme, "name the scheme of the version");
    advise(authoritative ? "PRI-6" : "PRI-7", lacksFiles, `list the product's files as ${files}`);
    advise(
      "PRI-13",
      !described,
      "give the product, colloquial version, revision or edition in the tag's meta",
    );
  } else if (type === "patch") {
    advise(
      authoritative ? "PAT-2" : "PAT-4",
      lacksFiles,
      `list the files that the patch changes as ${files}`,
    );
  } else advise("SUP-1", tag.corpus === true, "set only one of corpus and supplemental");
}
