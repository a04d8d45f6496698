import { CorimkitError } from "../../src/core/findings.js";
import { withinBounds } from "./bounds.js";

/** The result of a call, or nothing where it refuses its input. Any other end is a fault, and is thrown. */
export async function resultOf(call) {
  try {
    return await withinBounds(call);
  } catch (error) {
    if (!(error instanceof CorimkitError) || error.code === "internal") throw error;
    return undefined;
  }
}

/** Makes every call, and tells whether any gave a result. */
export async function anyResult(...calls) {
  let some = false;
  for (const call of calls) some = (await resultOf(call)) !== undefined || some;
  return some;
}
