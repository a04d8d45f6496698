// A folder of small templates is quicker in groups: a group is read, then made, then saved. Turning to the file
// system between any two templates takes a fifth longer.
import { type Content, readInput } from "../core/input.js";
import { limits } from "../core/limits.js";
import { Report } from "../core/report.js";
import { signals } from "../node/interruption.js";
import { type Created, createComidAlone } from "../release/create-tag.js";
import type { CreateOptions } from "../release/job.js";

const GROUP = 100;

/**
 * Gives the CoMID of each template, if it could be made ahead. Otherwise the caller makes it in its turn. That is so
 * for a template that is large or faulty, or that names other files, since an earlier output may be one of those.
 * The caller asks for the templates in order. They must be regular files, which can be read twice.
 */
export function comidsMadeAhead(
  templates: readonly [template: string, output: string][],
  options: CreateOptions,
): (template: string) => Promise<Created | undefined> {
  const waiting = templates.length > GROUP ? templates : [];
  const made = new Map<string, Created | undefined>();
  const maxSize = Math.min(limits.small, options.maxSize ?? Infinity);
  let next = 0;
  if (waiting.length > 0) optimiseLater();

  // An error comes again in the template's turn, and is reported then.
  function read([template, output]: [string, string]): Content | undefined {
    try {
      return readInput(template, new Report({ outputs: [output], maxSize }));
    } catch {
      return undefined;
    }
  }

  return async (template) => {
    if (waiting[next]?.[0] === template) {
      await signals.allow();
      const contents = waiting.slice(next, next + GROUP).map(read);
      next += GROUP;
      made.clear();
      for (const content of contents) {
        if (content) made.set(content.file, await createComidAlone(content, options).catch(() => undefined));
      }
    }
    return made.get(template);
  };
}

/**
 * V8 would optimise the code that runs once for each template, too late to gain from it, and on threads that take the
 * processor from this one. This makes it wait about six times as long. Only the V8 of Node 20 has the flag.
 */
function optimiseLater(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  process.getBuiltinModule("node:v8").setFlagsFromString("--interrupt-budget=400000");
}
