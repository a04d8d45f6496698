import { quote } from "../../core/printable.js";
import { versionScheme } from "../../formats/common/version-scheme.js";
import { asText } from "../../formats/coswid/parts.js";
import type { TagValues } from "./checked-tag.js";

const isNumber = (text: string): boolean => /^\d+$/.test(text);
const isMultipart = (version: string): boolean => version.split(".").every(isNumber);

/** The schemes are ordered from the strictest, so the first one that a version fits is the one to suggest. */
const schemes = new Map<string, (version: string) => boolean>([
  ["multipartnumeric", isMultipart],
  ["semver", isSemver],
  ["multipartnumeric+suffix", (version) => /^\d/.test(version)],
  ["decimal", (version) => /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(version)],
  ["alphanumeric", () => true],
  ["unknown", () => true],
  // The CoRIM draft: base64url without padding.
  ["binary", (version) => /^[\w-]*$/.test(version) && version.length % 4 !== 1],
]);

/** Semantic Versioning 2.0.0. */
function isSemver(version: string): boolean {
  const [, core, preRelease = "0", build = "0"] =
    /^([\d.]+)(?:-([\da-z.-]+))?(?:\+([\da-z.-]+))?$/i.exec(version) ?? [];
  const numbers = core?.split(".") ?? [];
  const isIdentifier = (part: string): boolean => part !== "" && !/^0\d+$/.test(part);
  return (
    numbers.length === 3 &&
    numbers.concat(preRelease.split(".")).every(isIdentifier) &&
    build.split(".").every(Boolean)
  );
}

/** RFC 9393, section 4.1. */
export function checkVersion({ model, element, context }: TagValues): void {
  const version = asText(model["software-version"]);
  const given = model["version-scheme"];
  if (version === undefined) return;
  const fitting = [...schemes].find(([, fits]) => fits(version))?.[0];
  if (given === undefined && element && !isMultipart(version)) {
    const message = `${quote(version)} is not multipartnumeric, which the schema assumes; set versionScheme to "${fitting}"`;
    context.warning("version-scheme", message, "software-version");
  }
  const name = asText(typeof given === "number" ? versionScheme.print(given) : given);
  if (name === undefined) return;
  const fits = schemes.get(name);
  if (given === "binary") {
    const message =
      'the scheme "binary" is text here, where the CoRIM draft has the number 5; create the tag again';
    context.warning("version-scheme", message, "version-scheme");
  } else if (fits && !fits(version)) {
    const message = `${quote(version)} does not fit the scheme ${name}; correct it, or name the scheme "${fitting}"`;
    context.error("version-scheme", message, "software-version");
  } else if (!fits && !name.includes("/")) {
    const message = `the scheme ${quote(name)} is not registered, so other tools cannot order these versions; "${fitting}" fits`;
    context.warning("version-scheme", message, "version-scheme");
  }
}
