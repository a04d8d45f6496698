import { oneOf } from "../../schema/enumeration.js";
import type { Parser } from "../../schema/schema.js";
import { type Target, targets } from "./targets.js";

/** `target` at the top of a template or a release file. */
export const targetSetting: Parser<Target> = oneOf(targets);
