import t from "tap";
import { needs } from "../support/needs.js";
import { amplifiedCaseOf, caseOf, spaceIn, targets } from "./targets.js";

const SEED = 9393;
const space = spaceIn(t);

for (const [name, { needs: things = [], seeds: seedsIn, drive, quick = 25 }] of Object.entries(targets)) {
  t.test(`mutated ${name}`, needs(...things), async (own) => {
    const seeds = await seedsIn(t);
    own.ok(await drive(Buffer.from(seeds[0].bytes), seeds[0], space), "a seed is accepted");
    const faults = [];
    for (let number = 0; number <= quick; number++) {
      // The last case is amplified, but to a size that takes no time. The bounds are checked by `npm run fuzz`.
      const { bytes, seed } =
        number < quick ? caseOf(name, seeds, SEED, number) : amplifiedCaseOf(name, seeds, SEED, 0, 16_000);
      try {
        await drive(bytes, seed, space);
      } catch (error) {
        faults.push(`case ${number}: ${error.stack}`);
      }
    }
    own.strictSame(faults, [], `to save each fault: npm run fuzz -- 10 ${SEED} "${name}"`);
  });
}
