import { buildRelease, learnRelease } from "../../src/index.js";
import { workspace } from "../support/command.js";

/** The CoRIM that `learn` and a strict `build` make of evidence. */
export async function learned(t, evidence, options = {}) {
  const { files } = await learnRelease([evidence], options);
  const space = workspace(t, Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])));
  return (await buildRelease(space.path("corimkit.yaml"), { strict: true })).bytes;
}
