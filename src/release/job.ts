import type { CommonOptions, Report } from "../core/report.js";
import { type Generation, generationOf } from "../formats/generations/generations.js";
import { targetSetting } from "../formats/generations/target-setting.js";
import type { Target } from "../formats/generations/targets.js";
import { Context } from "../schema/context.js";
import { parseItem } from "../schema/item.js";
import { isMapping } from "../schema/syntax/node.js";
import type { ParsedFile } from "../schema/syntax/source.js";

export interface CreateOptions extends CommonOptions {
  /** The generation to write. It wins over a `target` in a template or release file. */
  target?: Target;
  /** The generation to write if neither `target` nor the template names one. The default is `ietf`. */
  defaultTarget?: Target;
}

/** The settings that all the documents of one run share. */
export interface Job {
  readonly report: Report;
  readonly generation: Generation;
  /** Whether the caller named the generation, so that no template can change it. */
  readonly fixed: boolean;
  /** The profiles of the CoRIM that the tags go into. */
  readonly profiles?: readonly string[];
  /** Set by `convert`, which keeps the content as it is and does not apply the rules of `validate`. */
  readonly converting?: boolean;
  /** Refuses a template that names other files. */
  readonly alone?: boolean;
  /** Applied to each template that another one names by its path. */
  readonly prepare?: (source: ParsedFile) => ParsedFile;
}

export function jobFor({ target, defaultTarget }: CreateOptions, report: Report): Job {
  return { report, generation: generationOf(target ?? defaultTarget), fixed: target !== undefined };
}

/** Takes `target` out of a template. The target applies to that template and to those inside it. */
export function takeTarget(source: ParsedFile, job: Job): [ParsedFile, Job] {
  const { root, file, path, locate } = source;
  if (!isMapping(root) || !("target" in root)) return [source, job];
  const { target: node, ...rest } = root;
  const context = new Context({ report: job.report, file, path, locate });
  const target = node === null ? undefined : parseItem(targetSetting, "target", node, context);
  const applies = target && context.faults === 0 && !job.fixed;
  return [{ ...source, root: rest }, applies ? { ...job, generation: generationOf(target) } : job];
}
