import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { evidenceFormats } from "../../src/evidence/formats.js";
import { inspect } from "../../src/index.js";
import { corimOf, errorCodes, measured, run } from "../support/appraisal.js";
import { root } from "../support/needs.js";

/** The source files under these folders that have such words. */
function filesWith(words, ...folders) {
  return folders.flatMap((folder) =>
    readdirSync(join(root, "src", folder), { recursive: true })
      .filter(
        (file) => file.endsWith(".ts") && words.test(readFileSync(join(root, "src", folder, file), "utf8")),
      )
      .map((file) => `${folder}/${file}`),
  );
}

t.test("only the modules of a profile or a format name it", async (t) => {
  const names = /\b(?:arm|psa|cca|realm|intel)\b|\b(?:psa|cca)[A-Z_\d]|concise/i;
  t.strictSame(
    filesWith(names, "appraise", "manifest/statements", "review/diff", "review/export", "review/report"),
    [],
  );
  t.ok(filesWith(names, "evidence").length > 0, "the check sees such names");
});

t.test("one row of the table adds a binary format to appraise and inspect", async (t) => {
  // The byte ff, which starts no CBOR; 1 for a good signature; and an SVN.
  evidenceFormats.push({
    name: "toy",
    description: "a toy report",
    noun: "the report",
    recognises: ({ bytes }) => bytes.length === 3 && bytes[0] === 0xff,
    read: ({ bytes }) => ({ isSigned: bytes[1] === 1, svn: bytes[2] }),
    inspect: () => ({ kind: "toy", description: "a toy report" }),
    async authenticate({ isSigned }, { file, report }) {
      if (!isSigned) report.error("key-mismatch", "the signature does not hold", { file });
      return { signature: isSigned ? "verified" : "invalid", authority: [], notChecked: ["the toy's age"] };
    },
    claims: ({ svn }) => ({
      triples: [
        {
          environment: { class: { vendor: "v" } },
          measurements: [{ value: { svn: { type: "exact-value", value: svn } } }],
          perBoot: [{ key: { type: "string", value: "boot" }, value: { name: "first" } }],
        },
      ],
    }),
  });
  t.teardown(() => evidenceFormats.pop());
  const corim = corimOf(measured('{1: {1: 553(5)}}, {0: "boot", 1: {11: "first"}}'));
  const good = await run(Uint8Array.of(0xff, 1, 6), corim);
  t.strictSame([good.ok, good.evidence.kind, good.notChecked[1]], [true, "toy", "the toy's age"]);
  t.strictSame(errorCodes(await run(Uint8Array.of(0xff, 1, 4), corim)), ["no-match"]);
  const forged = await run(Uint8Array.of(0xff, 0, 6), corim);
  t.strictSame(
    [forged.ok, forged.environments[0].reason],
    [false, "the values agree, but the report's signature is not verified"],
  );
  t.equal((await inspect(Uint8Array.of(0xff, 1, 6))).description, "a toy report");
});
