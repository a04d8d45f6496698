import { quote } from "../../core/printable.js";
import { fileLocator } from "../../formats/swima/text.js";
import { type BytePath, bytePath } from "../../node/byte-path.js";
import type { ImageEntry, RootImage } from "../image.js";
import {
  type Collecting,
  damaged,
  digestOf,
  fieldText,
  type InstalledSoftware,
  packageOf,
  type SourceContents,
} from "./source.js";
import { readStanzas, type Stanza, withLineFeeds } from "./stanzas.js";

const ADMIN = "var/lib/dpkg";

/** A package in these states is configured; only triggers may be left to run. */
const installed = ["installed", "triggers-pending", "triggers-awaited"];
const halfWay = ["half-installed", "unpacked", "half-configured"];
const states = [...installed, ...halfWay, "config-files", "not-installed"];
const wants = ["unknown", "install", "hold", "deinstall", "purge"];
const flags = ["ok", "reinstreq"];

interface Instance {
  readonly software: InstalledSoftware;
  readonly state: string;
  /** `Multi-Arch: same`: it may be installed for several architectures at once. */
  readonly coinstallable: boolean;
  readonly stanza: Stanza;
}

/** The status file with the journal that dpkg has not yet merged, and the status.d of distroless images. */
export function collectDpkg(collecting: Collecting): SourceContents | undefined {
  const { image, report } = collecting;
  const [status, parts] = ["status", "status.d"].map((name) => image.findDatabase(`${ADMIN}/${name}`));
  if (!status && !parts) {
    if (["status-old", "info"].some((name) => image.find(`${ADMIN}/${name}`))) {
      const message =
        "dpkg has been used here, but its status file is gone, so no dpkg package is listed; restore it";
      report.warning("left-out", message, { file: image.nameOf(`${ADMIN}/status`) });
    }
    return undefined;
  }
  const journal = filesIn(image, image.findDatabase(`${ADMIN}/updates`), /^\d+$/);
  const partFiles = filesIn(image, parts, /(?<!\.md5sums)$/);
  const read = (entry: ImageEntry, openEnd = false): ReturnType<typeof readStanzas> =>
    readStanzas(image.read(entry), image.nameOf(entry.path), openEnd);

  const main = status && read(status);
  const byName = new Map<string, Instance[]>();
  for (const stanza of main?.stanzas ?? []) {
    const instance = instanceOf(stanza);
    refuseSecondEntry(byName, instance);
    put(byName, instance, false);
  }
  for (const stanza of journal.flatMap((entry) => read(entry).stanzas)) put(byName, instanceOf(stanza), true);
  for (const entry of partFiles) {
    const { stanzas } = read(entry, true);
    if (stanzas.length === 0) throw damaged("it is empty", { file: image.nameOf(entry.path) });
    for (const stanza of stanzas) put(byName, instanceOf(stanza, "install ok installed"), false);
  }

  const databases = [status, parts].filter((entry) => entry !== undefined);
  const software = installedOf([...byName.values()].flat(), collecting);
  return {
    paths: databases.map(({ path }) => path),
    software,
    wasRemoved: removalTest(image, byName, software),
    modified: databases
      .concat(journal, partFiles)
      .reduce((last, { stats }) => Math.max(last, stats.mtimeMs), 0),
    terminated: main?.terminated,
  };
}

/**
 * Tells a removed package from a lost one. A removed package keeps its entry in the status file. A purged one loses its
 * entry, but its list of files in info/ goes too.
 */
function removalTest(
  image: RootImage,
  byName: ReadonlyMap<string, unknown>,
  remaining: readonly InstalledSoftware[],
): (software: InstalledSoftware) => boolean {
  const hasList = (software: InstalledSoftware): boolean =>
    listNames(software).some((name) => image.find(`${ADMIN}/info/${name}`));
  let keepsLists: boolean | undefined;
  return (software) => {
    if (byName.has(software.name)) return true;
    keepsLists ??= remaining.length > 0 && remaining.every(hasList);
    return keepsLists && !hasList(software);
  };
}

function listNames({ name, architecture }: InstalledSoftware): BytePath[] {
  return [`${name}.list`, `${name}:${architecture}.list`].map(bytePath);
}

/** dpkg refuses a status file that lists a package twice. Using either entry would hide the other. */
function refuseSecondEntry(byName: ReadonlyMap<string, Instance[]>, instance: Instance): void {
  const { software, stanza } = instance;
  const twin = byName
    .get(software.name)
    ?.find((other) => other.software.architecture === software.architecture);
  if (
    twin &&
    [twin, instance].every(({ state, coinstallable }) => state !== "not-installed" && !coinstallable)
  ) {
    throw damaged(`${quote(software.name)} has two entries`, { file: stanza.file, line: stanza.line });
  }
}

function filesIn(image: RootImage, folder: ImageEntry | undefined, names: RegExp): ImageEntry[] {
  if (!folder) return [];
  return image
    .list(folder)
    .filter((item) => names.test(item.name) && !item.isDirectory())
    .flatMap(({ name }) => image.findDatabase(`${folder.path}/${name}`) ?? []);
}

/**
 * Adds an entry, replacing any of the same name and architecture. A journal entry also replaces one of another
 * architecture, unless both are `Multi-Arch: same`: the package was crossgraded.
 */
function put(byName: Map<string, Instance[]>, instance: Instance, isUpdate: boolean): void {
  const { name, architecture } = instance.software;
  const siblings = byName.get(name) ?? [];
  const present = siblings.filter(({ state }) => state !== "not-installed");
  const only = isUpdate && present.length === 1 ? present[0] : undefined;
  const moved = only?.coinstallable && instance.coinstallable ? undefined : only;
  const others = siblings.filter((other) => other !== moved && other.software.architecture !== architecture);
  byName.set(name, [...others, instance]);
}

function instanceOf(stanza: Stanza, defaultStatus?: string): Instance {
  const fields = fieldsOf(stanza);
  const value = (name: string): string | undefined => fieldText(fields.get(name) ?? "").trim() || undefined;
  const fault = (text: string): Error => damaged(text, { file: stanza.file, line: stanza.line });
  const name = value("package")?.toLowerCase();
  if (!name) throw fault("this entry has no Package");
  const words = (value("status") ?? defaultStatus)?.toLowerCase().split(/\s+/) ?? [];
  const [want = "", flag = "", state = ""] = words;
  if (words.length !== 3 || !wants.includes(want) || !flags.includes(flag) || !states.includes(state)) {
    throw fault(`${quote(name)} has a missing or invalid Status`);
  }
  const version = value("version")
    ?.replace(/^0+(?=\d+:)/, "")
    .replace(/^0:(?!.*:)/, "");
  if (version && /\s/.test(version)) throw fault(`${quote(name)} has a space in its Version`);
  if (!version && installed.includes(state)) throw fault(`${quote(name)} has no Version`);
  const software = packageOf("dpkg", {
    name,
    version: version ?? "",
    architecture: value("architecture"),
    status: words.join(" "),
    summary: value("description"),
    supplier: value("maintainer"),
    homepage: value("homepage"),
    digest: digestOf(stanza.text),
  });
  return { software, state, coinstallable: value("multi-arch")?.toLowerCase() === "same", stanza };
}

/** The first line of each field, by its name in lower case. */
function fieldsOf({ text: stanza, file, line }: Stanza): Map<string, string> {
  const fields = new Map<string, string>();
  stanza.split("\n").forEach((text, index) => {
    if (index > 0 && (text[0] === " " || text[0] === "\t")) return;
    const colon = text.indexOf(":");
    const name = text.slice(0, Math.max(colon, 0)).trimEnd().toLowerCase();
    if (!/^[!-~]+$/.test(name)) throw damaged("this line is not a field", { file, line: line + index });
    if (fields.has(name)) throw damaged(`${quote(name)} is repeated`, { file, line: line + index });
    fields.set(name, text.slice(colon + 1));
  });
  return fields;
}

function installedOf(
  instances: readonly Instance[],
  { image, report, known }: Collecting,
): InstalledSoftware[] {
  const info = image.find(`${ADMIN}/info`);
  const readInfo = info?.stats.isDirectory() ? image.readerOf(info) : undefined;
  const before = new Map(known.map(({ digest, locator }) => [digest, locator]));
  return instances.flatMap(({ software, state, stanza: { file, line } }) => {
    if (halfWay.includes(state)) {
      const message = `${quote(software.name)} is ${state}, so it is not listed, although some of its files may be installed; finish or undo its installation`;
      report.warning("left-out", message, { file, line });
    }
    if (!installed.includes(state)) return [];
    const { digest } = software;
    const locator = before.has(digest) ? before.get(digest) : readInfo && locatorOf(software, readInfo);
    return { ...software, locator };
  });
}

function locatorOf(
  software: InstalledSoftware,
  readInfo: ReturnType<RootImage["readerOf"]>,
): string | undefined {
  const [plain = "", qualified = ""] = listNames(software);
  const paths = withLineFeeds(readInfo(plain) ?? readInfo(qualified) ?? "");
  const program = paths.includes("bin/") && /(\/s?bin)\/[^/\n]+$/m.exec(paths);
  if (!program) return undefined;
  const parent = paths.slice(paths.lastIndexOf("\n", program.index) + 1, program.index);
  return fileLocator(Buffer.from(parent + program[1], "latin1"));
}
