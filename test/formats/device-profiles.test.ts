import { readdirSync } from "node:fs";
import t from "tap";
import { validateCorim } from "../../src/review/validate/validate-corim.js";
import { corimOf, errorCodes, measured, vector } from "../support/appraisal.js";
import { needs, vectors } from "../support/needs.js";

const errorsIn = (corim) => validateCorim(corim).then(errorCodes, errorCodes);
const errorsUnder = (profile, triples) => errorsIn(corimOf(triples, `, 3: 32("${profile}")`));

t.test("RIoT has no reference values, and Parsec's CCA has the platform's rules", async (t) => {
  const riot = measured('{1: {11: "x"}}', '{0: {1: "Veraison Project", 2: "RIOT"}}');
  t.strictSame(await errorsUnder("tag:veraison-project.com,2026:riot", riot), ["profile"]);
  const parsec = (key) =>
    errorsUnder(
      "tag:github.com/parallaxsecond,2023-03-03:cca",
      measured(`{0: "${key}", 1: {4: 560(h'01'), 5: h'ff'}}`, `{0: {0: 560(h'${"00".repeat(32)}')}}`),
    );
  t.strictSame([await parsec("cca.platform-config"), await parsec("cca.rim")], [[], ["profile"]]);
});

t.test("Veraison's RIoT files get Veraison's verdicts", needs(`${vectors}/profiles/schemes`), async (t) => {
  const names = readdirSync(`${vectors}/profiles/schemes`).filter((name) => name.startsWith("corim-riot"));
  t.equal(names.length, 4);
  for (const name of names) {
    const errors = await errorsIn(vector(`profiles/schemes/${name}`));
    t.strictSame(errors, name.includes("-bad-") ? ["profile"] : [], name);
  }
});
