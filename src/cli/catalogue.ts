import type { ListedCommand } from "./command.js";

export const groups: Record<string, string> = {
  comid: "create, display and validate CoMID tags",
  coswid: "create, display, validate, sign, timestamp and verify CoSWID tags",
  swid: "validate, sign, timestamp and verify SWID tags in XML",
  cotl: "create, display and validate tag lists",
  cots: "create and display trust anchor stores",
  corim: "create, display, validate, sign, timestamp, verify, extract and submit CoRIMs",
  measure: "compute what a confidential VM or a measured boot will report",
  inventory: "list installed software, and what has changed",
  key: "make keys and development certificates",
};

function listing(name: string, summary: string, load: ListedCommand["load"]): ListedCommand {
  return { name, summary, load };
}

export const catalogue: readonly ListedCommand[] = [
  listing("init", "write a sample release, which builds as it is", () => import("./commands/init.js")),
  listing(
    "build",
    "measure, make tags, bundle and sign from a release file",
    () => import("./commands/build.js"),
  ),
  listing("inspect", "say what a file is, and show it", () => import("./commands/inspect.js")),
  listing(
    "convert",
    "move between notations, SBOM formats, generations and profiles",
    () => import("./commands/convert.js"),
  ),
  listing("sign", "sign a CoRIM, a CoSWID or a SWID tag", () => import("./commands/sign.js")),
  listing("verify", "check a signature against a key or trust anchors", () => import("./commands/verify.js")),
  listing(
    "validate",
    "check that CoRIMs and tags follow their specifications",
    () => import("./commands/validate.js"),
  ),
  listing(
    "extract",
    "save the tags inside a CoRIM or another container",
    () => import("./commands/extract.js"),
  ),
  listing("submit", "send a CoRIM to a provisioning API", () => import("./commands/corim-submit.js")),
  listing("comid create", "make CoMIDs from templates", () => import("./commands/comid-create.js")),
  listing("comid display", "show CoMIDs as JSON", () => import("./commands/comid-display.js")),
  listing("comid validate", "check CoMIDs", () => import("./commands/comid-validate.js")),
  listing("coswid create", "make CoSWIDs from templates", () => import("./commands/coswid-create.js")),
  listing("coswid display", "show CoSWIDs as JSON", () => import("./commands/coswid-display.js")),
  listing("coswid validate", "check CoSWIDs", () => import("./commands/coswid-validate.js")),
  listing("coswid sign", "sign a CoSWID", () => import("./commands/coswid-sign.js")),
  listing(
    "coswid timestamp",
    "add a time stamp to a signed CoSWID",
    () => import("./commands/coswid-timestamp.js"),
  ),
  listing(
    "coswid verify",
    "check a signed CoSWID against a key or trust anchors",
    () => import("./commands/coswid-verify.js"),
  ),
  listing(
    "swid validate",
    "check SWID tags, and the links between them",
    () => import("./commands/swid-validate.js"),
  ),
  listing("swid sign", "sign a SWID tag", () => import("./commands/swid-sign.js")),
  listing(
    "swid timestamp",
    "add a time stamp to a signed SWID tag",
    () => import("./commands/swid-timestamp.js"),
  ),
  listing(
    "swid verify",
    "check a signed SWID tag against a key or trust anchors",
    () => import("./commands/swid-verify.js"),
  ),
  listing("cotl create", "make CoTLs from templates", () => import("./commands/cotl-create.js")),
  listing("cotl display", "show CoTLs as JSON", () => import("./commands/cotl-display.js")),
  listing("cotl validate", "check CoTLs", () => import("./commands/cotl-validate.js")),
  listing("cots create", "make a store from trust anchors", () => import("./commands/cots-create.js")),
  listing("cots display", "show stores as JSON", () => import("./commands/cots-display.js")),
  listing("corim create", "bundle tags into an unsigned CoRIM", () => import("./commands/corim-create.js")),
  listing("corim display", "show a CoRIM as JSON", () => import("./commands/corim-display.js")),
  listing(
    "corim validate",
    "check a CoRIM's envelope, tags, dates and profile",
    () => import("./commands/corim-validate.js"),
  ),
  listing("corim sign", "sign a CoRIM", () => import("./commands/corim-sign.js")),
  listing(
    "corim timestamp",
    "add a time stamp to a signed CoRIM",
    () => import("./commands/corim-timestamp.js"),
  ),
  listing(
    "corim verify",
    "check a signed CoRIM against a key or trust anchors",
    () => import("./commands/corim-verify.js"),
  ),
  listing(
    "corim extract",
    "save the tags of a CoRIM, as they are or as templates",
    () => import("./commands/corim-extract.js"),
  ),
  listing("corim submit", "send a CoRIM to a provisioning API", () => import("./commands/corim-submit.js")),
  listing("fingerprint", "print the digests of files and folders", () => import("./commands/fingerprint.js")),
  listing(
    "measure snp",
    "print the launch measurement of an AMD SEV-SNP guest",
    () => import("./commands/measure-snp.js"),
  ),
  listing("measure tdx", "print the MRTD of an Intel TDX guest", () => import("./commands/measure-tdx.js")),
  listing(
    "measure uki",
    "print PCR 11 after a unified kernel image has started",
    () => import("./commands/measure-uki.js"),
  ),
  listing(
    "measure verity",
    "print the root hash of a dm-verity image",
    () => import("./commands/measure-verity.js"),
  ),
  listing(
    "measure extend",
    "print a register after it is extended with some digests",
    () => import("./commands/measure-extend.js"),
  ),
  listing("check", "compare files on disk with a manifest", () => import("./commands/check.js")),
  listing("diff", "list what changed between two manifests", () => import("./commands/diff.js")),
  listing(
    "appraise",
    "compare a device's evidence with reference values, as a verifier would",
    () => import("./commands/appraise.js"),
  ),
  listing("learn", "write a release file from known-good evidence", () => import("./commands/learn.js")),
  listing(
    "export",
    "write the reference values of a manifest as CSV or JSON",
    () => import("./commands/export.js"),
  ),
  listing(
    "report",
    "write an HTML page about a manifest, for a review",
    () => import("./commands/report.js"),
  ),
  listing(
    "viewer",
    "write a page that inspects manifests in a browser, offline",
    () => import("./commands/viewer.js"),
  ),
  listing(
    "inventory scan",
    "list the installed software, and record what has changed",
    () => import("./commands/inventory-scan.js"),
  ),
  listing(
    "inventory events",
    "list the changes between scans",
    () => import("./commands/inventory-events.js"),
  ),
  listing("key generate", "make a private key", () => import("./commands/key-generate.js")),
  listing("key public", "write the public part of a key", () => import("./commands/key-public.js")),
  listing(
    "key cert",
    "make a development CA, a signer's certificate or a request",
    () => import("./commands/key-cert.js"),
  ),
  listing(
    "sandbox",
    "run a local endpoint to try submissions against",
    () => import("./commands/sandbox.js"),
  ),
  listing("completion", "print a completion script for a shell", async () => {
    const { completion } = await import("./commands/completion.js");
    return { default: completion({ catalogue, groups, wordsUnder }) };
  }),
];

/** The words that may follow `group`, or start a command line, with their summaries. */
export function wordsUnder(group?: string): Map<string, string> {
  const words = new Map<string, string>();
  for (const { name, summary } of catalogue) {
    const [first = "", second] = name.split(" ");
    if (group === undefined) words.set(first, groups[first] ?? summary);
    else if (first === group && second) words.set(second, summary);
  }
  return words;
}
