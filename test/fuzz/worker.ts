// The thread that scripts/fuzz.js watches. Each case is announced before it runs, so that a hang can be saved too.
import { parentPort, workerData } from "node:worker_threads";
import { needs } from "../support/needs.js";
import { bounds, enforceBounds, withinBounds } from "./bounds.js";
import { amplifiedCaseOf, caseOf, spaceIn, targets } from "./targets.js";

const { seconds, runSeed, saved, only = "" } = workerData;
const teardowns = [];
const scope = { teardown: (step) => teardowns.push(step) };
const space = spaceIn(scope);

async function run(mutant) {
  parentPort.postMessage({ starting: mutant });
  enforceBounds(mutant.bytes.length, () => parentPort.postMessage({ alive: true }));
  try {
    const accepted = await withinBounds(() =>
      targets[mutant.name].drive(Buffer.from(mutant.bytes), mutant.seed, space),
    );
    parentPort.postMessage({ accepted });
  } catch (error) {
    parentPort.postMessage({ fault: String(error?.stack ?? error) });
  }
}

async function runForLong() {
  const queue = [];
  for (const [name, target] of Object.entries(targets).filter(([name]) => name.includes(only))) {
    const { skip } = needs(...(target.needs ?? []));
    if (skip) parentPort.postMessage({ notice: `${name}: skipped, ${skip}` });
    if (skip) continue;
    const seeds = await target.seeds(scope);
    for (const make of [caseOf, amplifiedCaseOf]) queue.push({ name, seeds, make, count: 0, spent: 0 });
  }
  // Each target gets the same time for small and for amplified cases, however long one of its cases takes.
  for (const end = Date.now() + seconds * 1000; queue.length > 0 && Date.now() < end; ) {
    const next = queue.reduce((least, one) => (one.spent < least.spent ? one : least));
    const start = performance.now();
    await run(next.make(next.name, next.seeds, runSeed, next.count++, bounds.size));
    next.spent += performance.now() - start;
  }
}

try {
  await (saved ? run(saved) : runForLong());
} finally {
  for (const step of teardowns) step();
}
