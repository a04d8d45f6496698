import type { Finding } from "../../core/findings.js";
import { choicesText } from "../../core/measuring-choices.js";
import { profileWithId } from "../../formats/profiles/registry.js";
import { inspect } from "../../review/inspect/inspect.js";
import type { Inspection } from "../../review/inspect/inspection.js";
import { printingHex } from "../../schema/byte-spelling.js";
import { logFlag } from "../attester-flags.js";
import { runBatch } from "../batch.js";
import { command } from "../command.js";
import { type LabelledLine, quoted, type Terminal } from "../terminal.js";

export default command({
  flags: { diag: { describe: "print the CBOR in diagnostic notation" }, ...logFlag },
  operands: { usage: "FILE...", least: 1, most: Infinity },
  example: "vendor.rim",
  async run({ diag, log }, terminal, files) {
    const each = async (file: string): Promise<object> => {
      const read = (): ReturnType<typeof inspect> => inspect(file, { ...terminal.options, diag, log });
      // Programs that read --json expect base64 there, as the library returns it.
      const { findings, ...inspection } = await (terminal.json ? read() : printingHex(read));
      terminal.report(findings);
      // For one file, --diag prints no heading, so that its output can be compiled back to CBOR.
      if (!diag || files.length > 1) terminal.say(`>> [${file}]`);
      if (diag) terminal.print(`${inspection.diagnostic}\n`);
      else show(inspection, findings, terminal);
      return inspection;
    };
    const failed = (file: string, reason: string): string =>
      `>> failed inspecting ${quoted(file)}: ${reason}`;
    await runBatch(files, { each, failed, noun: "inspection(s)" }, terminal);
  },
});

function show(inspection: Inspection, findings: readonly Finding[], terminal: Terminal): void {
  terminal.table(summary(inspection, findings));
  showContainer(inspection, terminal);
  showEvidence(inspection, terminal);
  const { meta, corim, message, tags = [], diagnostic } = inspection;
  for (const [heading, part] of [
    ["Meta:", meta],
    ["Corim:", corim],
    ["Message:", message],
  ] as const) {
    if (part === undefined || Object.keys(part ?? {}).length === 0) continue;
    terminal.say(heading);
    terminal.printJson(part);
  }
  if (tags.length > 0) terminal.say("Tags:");
  for (const [index, { kind, template }] of tags.entries()) {
    terminal.say(`>> [ ${index} ] ${kind}`);
    terminal.printJson(template);
  }
  if (diagnostic !== undefined && !inspection.sections) terminal.print(`${diagnostic}\n`);
}

function showEvidence({ sections = [], events = [] }: Inspection, terminal: Terminal): void {
  for (const { title, values } of sections) {
    const width = Object.keys(values).reduce((most, name) => Math.max(most, name.length), 0);
    terminal.say(`${title}:`);
    for (const [name, value] of Object.entries(values)) terminal.say(`  ${name.padEnd(width)}  ${value}`);
  }
  if (events.length > 0)
    terminal.say("Events (only the digests are signed, not the types and descriptions):");
  for (const { index, register, type, description, digests } of events) {
    terminal.say(
      `  ${String(index).padStart(4)}  ${register.padEnd(6)}  ${type}${description ? `  ${description}` : ""}`,
    );
    for (const [algorithm, digest] of Object.entries(digests))
      terminal.say(`${" ".repeat(16)}${algorithm} ${digest}`);
  }
}

function showContainer({ parts = [], candidates = [] }: Inspection, terminal: Terminal): void {
  const width = Math.min(
    40,
    parts.reduce((most, { name }) => Math.max(most, name.length), 0),
  );
  if (parts.length > 0) terminal.say("Parts:");
  for (const { name, size, offset, address } of parts) {
    const places = [
      offset !== undefined && `at offset 0x${offset.toString(16)}`,
      address && `address ${address}`,
    ];
    terminal.say(
      `  ${name.padEnd(width)}  ${String(size).padStart(10)} bytes  ${places.filter(Boolean).join(", ")}`.trimEnd(),
    );
  }
  if (candidates.length > 0) terminal.say("Digests, and what to add to {file: ...} in a template for each:");
  for (const { choices, algorithm, digest } of candidates) {
    const isWholeMember = choices.member !== undefined && choices.as === "file";
    terminal.say(
      `  ${algorithm} ${digest}  ${choicesText(isWholeMember ? { member: choices.member } : choices)}`,
    );
  }
}

function summary(inspection: Inspection, findings: readonly Finding[]): LabelledLine[] {
  const {
    description,
    generation,
    id,
    profiles = [],
    signer,
    signatures = [],
    timestamps = [],
    validity = [],
    corim,
    measurement,
  } = inspection;
  const deviations = findings.filter(({ severity }) => severity === "warning");
  const codes = [...new Set(deviations.map(({ code }) => code))].join(", ");
  return [
    ["Kind", description],
    [
      "Generation",
      generation ??
        (corim === undefined
          ? undefined
          : "unknown: it mixes the forms of several generations, or has a form that none of them writes"),
    ],
    ["Id", id],
    ["Digest", measurement && `${measurement.algorithm} ${measurement.digest}`],
    ...profiles.map(
      (profile): LabelledLine => [
        "Profile",
        `${profile || "?"} (${profileWithId(profile)?.name ?? "not known"})`,
      ],
    ),
    [
      "Signer",
      signatures.length === 0 ? undefined : `${signer ?? "(not named)"}; the signature was not checked`,
    ],
    ...signatures.flatMap(
      ({ algorithm = "no algorithm named", keyId, certificates = [] }): LabelledLine[] => [
        ["Signature", algorithm + (keyId ? `, key id ${keyIdText(keyId)}` : "")],
        ...certificates.map((subject): LabelledLine => ["Certificate", subject]),
      ],
    ),
    ...timestamps.map(
      ({ time, authority = "(not named)" }): LabelledLine => [
        "Time stamp",
        time === undefined ? "cannot be read" : `${time}, by ${authority}; it was not checked`,
      ],
    ),
    ...validity.map(({ of, notBefore, notAfter, state }): LabelledLine => {
      const ends = [notBefore && `from ${notBefore}`, notAfter && `until ${notAfter}`].filter(Boolean);
      return ["Validity", `${of}, ${ends.join(" ")} (${state})`];
    }),
    ["Deviations", deviations.length === 0 ? undefined : `${deviations.length} (${codes}); see the warnings`],
  ];
}

/** A key id whose bytes are printable text is shown as that text. */
function keyIdText(hex: string): string {
  const text = Buffer.from(hex, "hex").toString("latin1");
  return /^[ -~]+$/.test(text) ? JSON.stringify(text) : hex;
}
