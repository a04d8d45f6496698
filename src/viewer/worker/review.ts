import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { parseTime, timeForms } from "../../core/time.js";
import { visible } from "../../review/report/markup.js";
import { type ReportOptions, reportManifest } from "../../review/report/report.js";
import { algorithmNamed } from "../../signing/keys/algorithms.js";
import { fields, type Setting, type Slot } from "../fields.js";
import type { Question } from "../messages.js";
import { filesSection } from "./files-section.js";
import { contentOf, sourceOf } from "./read.js";

type Tell = (step: string, share?: number) => void;

/** The page that `corimkit report` would write, with a section on the files to look for. */
export async function reportOn({ slots, settings }: Question, tell: Tell): Promise<string> {
  const { manifest: [manifest] = [], files = [], ...others } = slots;
  if (!manifest) throw failure("usage", "add a manifest");
  tell(`Reading ${visible(manifest.name)}…`);
  const content = contentOf(manifest);
  const options = { ...optionsOfSlots(others), ...optionsOfSettings(settings) };
  tell(`Checking ${visible(manifest.name)}…`);
  const sought = files.map((file) => ({
    name: file.name,
    open: () => sourceOf(file, (share) => tell(`Measuring ${visible(file.name)}…`, share)),
  }));
  const { html } = await reportManifest(content, options, (judgement) =>
    sought.length > 0 ? [filesSection(sought, judgement)] : [],
  );
  return html;
}

/** An empty slot gives no option, since even an empty list asks for verification. */
function optionsOfSlots(slots: Question["slots"]): ReportOptions {
  const filled = Object.entries(slots).filter(([, files]) => files.length > 0);
  return Object.fromEntries(
    filled.map(([name, files]) => {
      const contents = files.map(contentOf);
      return [name, fields[name as Slot].takes === "files" ? contents : contents[0]];
    }),
  );
}

function optionsOfSettings(settings: Question["settings"]): ReportOptions {
  const { at, signer, minSigners, storeName, crlPolicy, alg, nonce } = settings;
  const switches = Object.keys(settings).filter((name) => fields[name as Setting].takes === "switch");
  return {
    ...(at && { at: dateOf(at) }),
    ...(signer && { signer }),
    ...(minSigners && { minSigners: Number(minSigners) }),
    ...(storeName && { storeNames: [storeName] }),
    ...(crlPolicy && { crlPolicy: crlPolicy as ReportOptions["crlPolicy"] }),
    ...(alg && { alg: algorithmNamed(alg).name }),
    ...(nonce && { nonce }),
    ...Object.fromEntries(switches.map((name) => [name, true])),
  };
}

function dateOf(text: string): Date {
  const seconds = parseTime(text);
  if (seconds === undefined) throw failure("usage", `--at ${quote(text)} is not a time; ${timeForms}`);
  return new Date(seconds * 1000);
}
