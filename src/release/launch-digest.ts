import { CorimkitError } from "../core/findings.js";
import { type LaunchOption, launchOptions, propertyName } from "../core/launch-options.js";
import type { Report } from "../core/report.js";
import type { Digest } from "../formats/common/digest-value.js";
import type { LaunchRequest } from "../formats/common/launch-digest.js";
import { computeLaunch, type LaunchKind, type LaunchOptions } from "../launch/measure.js";
import type { Memo } from "../launch/run.js";
import { signals } from "../node/interruption.js";
import { besideFile } from "../node/paths.js";
import type { Context } from "../schema/context.js";

/**
 * The hashes that were computed, by the report of the build. So the templates of one build share them, and a later
 * build does not.
 */
const memos = new WeakMap<Report, Memo>();

/** Computes the `{KIND: {…}}` of the template that `context` has parsed. Its findings go to `report`. */
export async function supplyLaunch(request: LaunchRequest, context: Context, report: Report): Promise<void> {
  const { report: operation, file: template } = context.options;
  const memo = memos.get(operation) ?? new Map();
  memos.set(operation, memo);

  const options: Record<string, unknown> = {};
  for (const [name, { value, repeatable }] of Object.entries<LaunchOption>(launchOptions[request.launch])) {
    let given = request.options[name];
    if (given === undefined) continue;
    if (repeatable)
      given = (given as (Digest | string)[]).map((item) => (typeof item === "string" ? item : item.value));
    if (value === "FILE") {
      given = besideFile(template, given as string);
      await signals.beforeReading(given as string);
    }
    options[propertyName(name)] = given;
  }
  try {
    const run = { report, memo, streams: false };
    // Each kind checks its own values.
    const { values } = computeLaunch(request.launch, options as unknown as LaunchOptions[LaunchKind], run);
    for (const { digest } of values) request.fill(digest);
  } catch (error) {
    if (!(error instanceof CorimkitError) || error.code !== "usage") throw error;
    // The message was written for flags. Here the options are keys of a template, so it is reworded.
    for (const { message } of error.findings)
      report.error("invalid-value", message.replace(/(?<=^| )--([a-z-]+)/g, '"$1"'));
  }
}
