import { type Input, readInput } from "../core/input.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../core/report.js";
import { generationOf } from "../formats/generations/generations.js";
import type { Target } from "../formats/generations/targets.js";
import { printTag, type ReadTag, readCoswidFile, readTagFile } from "../formats/tags.js";
import type { Purpose } from "../schema/context.js";
import type { Json } from "../schema/schema.js";

export interface ValidateOptions extends CommonOptions {
  /** Adds a warning for what this target's readers do not know. No target is needed for reading. */
  target?: Target;
}

type Displayed = Promise<WithFindings<{ template: Json }>>;
type Validated = Promise<WithFindings<object>>;

/** The template that builds this CoMID again. Faults of its content are warnings here. */
export function displayComid(input: Input, options: CommonOptions = {}): Displayed {
  return display("comid", input, options);
}

/** The template that builds this CoSWID again. Faults of its content are warnings here. */
export function displayCoswid(input: Input, options: CommonOptions = {}): Displayed {
  return display("coswid", input, options);
}

/** Returns the warnings for a valid CoMID; throws for any other. */
export function validateComid(input: Input, options: ValidateOptions = {}): Validated {
  return validate("comid", input, options);
}

/** Returns the warnings for a valid CoSWID; throws for any other. */
export function validateCoswid(input: Input, options: ValidateOptions = {}): Validated {
  return validate("coswid", input, options);
}

function display(kind: "comid" | "coswid", input: Input, options: CommonOptions): Displayed {
  return reporting(options, (report) => ({ template: printTag(read(kind, input, "display", report)) }));
}

function validate(kind: "comid" | "coswid", input: Input, options: ValidateOptions): Validated {
  return reporting(options, (report) => {
    read(kind, input, "validate", report, options.target);
    return {};
  });
}

function read(
  kind: "comid" | "coswid",
  input: Input,
  purpose: Purpose,
  report: Report,
  target?: Target,
): ReadTag {
  const dialect = target && generationOf(target);
  const [content, options] = [readInput(input, report), { report, purpose, dialect }];
  const tag = kind === "coswid" ? readCoswidFile(content, options) : readTagFile(kind, content, options);
  report.stopOnErrors();
  return tag as ReadTag;
}
