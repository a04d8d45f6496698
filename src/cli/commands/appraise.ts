import type {
  AppraisedEnvironment,
  AppraisedEvidence,
  Difference,
  Endorsement,
} from "../../appraise/appraisal.js";
import { appraiseEvidence } from "../../appraise/appraise.js";
import { appraisalFlags, attesterFlags, attesterOptions } from "../attester-flags.js";
import { command } from "../command.js";
import { describeEvidence, describePlace } from "../evidence-words.js";
import { describeSignature, manifestFlags, manifestOptions } from "../manifest-flags.js";
import { tally } from "../tally.js";
import { type LabelledLine, quoted, type Terminal } from "../terminal.js";

/** How many entries of each list are printed. `--json` has them all. */
const SHOWN = 50;

export default command({
  flags: {
    corim: {
      value: "FILE",
      repeatable: true,
      required: true,
      describe: "a CoRIM or a tag with reference values, endorsements or keys",
    },
    ...appraisalFlags,
    ...attesterFlags,
    ...manifestFlags,
  },
  operands: { usage: "EVIDENCE", least: 1, most: Infinity },
  example: "token.cbor --corim signed-gizmo.cbor --trust-anchors ca.crt",
  async run(values, terminal, [file = "", ...more]) {
    // A shell turns `--corim *.cbor` into one value and further operands.
    const corims = [...values.corim, ...more];
    const options = {
      ...terminal.options,
      ...attesterOptions(values, [file, ...corims]),
      ...manifestOptions(values),
      corims,
      complete: values.complete,
      baseRules: values["base-rules"],
    };
    const { findings, ok, ...appraisal } = await appraiseEvidence(file, options);
    const { evidence, manifests, environments, notSeen, endorsements, server, notChecked } = appraisal;
    const [fine, rest] = [environments.filter(isFine), environments.filter((result) => !isFine(result))];
    for (const list of [fine, rest])
      printSome(list, "", terminal, (result) => printEnvironment(result, terminal));
    printSome(notSeen, "", terminal, ({ environment, ...place }) => {
      terminal.say(`${"not-seen".padEnd(15)}${environment}`);
      terminal.say(`  described by: ${describePlace(place)}`);
    });
    printSome(endorsements, "", terminal, (endorsement) => printEndorsement(endorsement, terminal));
    terminal.report(findings);
    const caveat = ok && evidence.unverified ? ", but nothing proves where it came from" : "";
    terminal.say(`>> ${quoted(file)} ${ok ? "passes" : "fails"} the appraisal${caveat}`);
    terminal.table([
      ...evidenceRows(evidence),
      ["Triples", counts(environments)],
      ["Server", server && `${server.target} would ${server.affirmed ? "affirm" : "not affirm"} it`],
      ...manifests.map(
        (one) => ["Manifest", `${quoted(one.file)}; signature: ${describeSignature(one)}`] as const,
      ),
      ...notChecked.map((item) => ["Not checked", item] as const),
    ]);
    terminal.result(appraisal);
  },
});

function isFine({ status, notCompared, weak }: AppraisedEnvironment): boolean {
  return status === "match" && notCompared.length === 0 && !weak;
}

function printSome<T>(
  items: readonly T[],
  indent: string,
  terminal: Terminal,
  print: (item: T) => void,
): void {
  for (const item of items.slice(0, SHOWN)) print(item);
  if (items.length > SHOWN)
    terminal.say(`${indent}… and ${items.length - SHOWN} more; --json lists them all`);
}

function printEnvironment(result: AppraisedEnvironment, terminal: Terminal): void {
  const { status, kind, environment, reason, matched, nearest, notCompared, weak = [] } = result;
  terminal.say(`${status.padEnd(15)}${kind.replace("-", " ")} of ${environment}`);
  if (reason) terminal.say(`  ${reason}`);
  printSome(matched, "  ", terminal, (place) => terminal.say(`  matched: ${describePlace(place)}`));
  printSome(nearest, "  ", terminal, (triple) => {
    terminal.say(`  nearest: ${describePlace(triple)}`);
    printSome(triple.differences, "    ", terminal, (difference) =>
      printDifference(difference, kind, terminal),
    );
    if (triple.more) terminal.say("    … and the rest of this triple was not compared");
    for (const note of triple.notes ?? []) terminal.say(`    ${note}`);
  });
  printSome(notCompared, "  ", terminal, (item) => terminal.say(`  in no triple that matched: ${item}`));
  printSome(weak, "  ", terminal, (item) => terminal.say(`  matched on a weak hash alone: ${item}`));
}

function printDifference(
  difference: Difference,
  kind: AppraisedEnvironment["kind"],
  terminal: Terminal,
): void {
  const { measurement, field, component, expected, actual, reason } = difference;
  const of =
    measurement &&
    (kind === "software" ? ` of ${quoted(measurement)}` : ` of the measurement ${measurement}`);
  const detail = reason ?? component;
  terminal.say(`    ${field}${of ?? ""}${detail ? `: ${detail}` : ""}`);
  if (expected === undefined && actual === undefined) return;
  terminal.say(`      expected ${expected ?? "(none)"}`);
  terminal.say(`      actual   ${actual ?? "(none)"}`);
}

function printEndorsement({ environment, values, ...place }: Endorsement, terminal: Terminal): void {
  terminal.say(`${"endorsed".padEnd(15)}${environment}`);
  terminal.say(`  by: ${describePlace(place)}`);
  printSome(values, "    ", terminal, ({ measurement, field, value }) =>
    terminal.say(`    ${field} of the measurement ${measurement}: ${value}`),
  );
}

function counts(results: readonly AppraisedEnvironment[]): string {
  const found = results.map(({ status }) => status);
  return tally(found, ["match", "mismatch", "not-appraised", "cannot-judge"], ["match"]);
}

function evidenceRows(evidence: AppraisedEvidence): LabelledLine[] {
  const { lifecycle, facts = {} } = evidence;
  return [["Evidence", describeEvidence(evidence)], ["Lifecycle", lifecycle], ...Object.entries(facts)];
}
