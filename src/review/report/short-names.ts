import type { Finding } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import type { Judgement } from "./judgement.js";

/** Takes the folders out of the paths in a text that corimkit wrote. A page goes to people who should not learn them. */
export type Shorten = (text: string) => string;

/** Each input keeps the end of its path: its name, and as many folders as tell it from the others. */
export function shortenerFor(inputs: readonly (Input | undefined)[]): Shorten {
  const paths = new Set(
    inputs.flatMap((input) => {
      const path = typeof input === "string" ? input : input && "file" in input ? input.file : "";
      return path.replace(/[/\\]+$/, "") || [];
    }),
  );
  const partsOf = (path: string): string[] => path.split(/[/\\]/).filter((part) => part !== ".");
  const endOf = (path: string, count: number): string => partsOf(path).slice(-count).join("/");
  const shortNames = new Map<string, string>();
  for (const path of paths) {
    const others = [...paths].filter((other) => endOf(other, Infinity) !== endOf(path, Infinity));
    let count = 1;
    while (others.some((other) => endOf(other, count) === endOf(path, count))) count++;
    const short = endOf(path, count);
    // A message may have the path in quotes, which double its backslashes and cut a long one.
    if (short && /[/\\]/.test(path)) shortNames.set(path, short).set(quote(path), quote(short));
  }
  if (shortNames.size === 0) return (text) => text;
  const longestFirst = [...shortNames.keys()].sort((a, b) => b.length - a.length);
  const pattern = new RegExp(longestFirst.map((path) => path.replace(/[^\w\s]/g, "\\$&")).join("|"), "g");
  return (text) => text.replace(pattern, (path) => shortNames.get(path) ?? path);
}

export function shortFinding(finding: Finding, shorten: Shorten): Finding {
  return { ...finding, file: finding.file && shorten(finding.file), message: shorten(finding.message) };
}

/** What the manifest itself says stays as it is. */
export function withShortNames(judgement: Judgement, shorten: Shorten): Judgement {
  const { file, beside, findings } = judgement;
  const named = {
    file: shorten(file),
    beside: beside && { ...beside, file: shorten(beside.file) },
    findings: findings.map((finding) => shortFinding(finding, shorten)),
  };
  if (judgement.verdict === "failed") return { ...judgement, ...named };
  const maybe = (text: string | undefined): string | undefined => text && shorten(text);
  const { manifest } = judgement;
  const verification = manifest.verification && {
    ...manifest.verification,
    notChecked: manifest.verification.notChecked?.map(shorten),
    signers: manifest.verification.signers?.map((signer) => ({
      ...signer,
      signedBy: maybe(signer.signedBy),
      reason: maybe(signer.reason),
    })),
  };
  return {
    ...judgement,
    ...named,
    manifest: { ...manifest, signedBy: maybe(manifest.signedBy), verification },
    trusted: judgement.trusted.map(({ grounds, ...signer }) => ({
      ...signer,
      grounds: { ...grounds, signedBy: shorten(grounds.signedBy), anchor: maybe(grounds.anchor) },
    })),
  };
}
