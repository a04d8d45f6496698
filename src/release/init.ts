import { readFileSync } from "node:fs";
import { join } from "node:path";
import { reporting, type WithFindings } from "../core/report.js";
import { walk } from "../fingerprint/walk.js";
import { readersOfTarget, type Target } from "../formats/generations/targets.js";
import { exists } from "../node/folder.js";
import { type Output, writeFiles } from "../node/output.js";
import { RELEASE_FILE } from "./release-file.js";

export const starterKinds = [
  "firmware",
  "psa",
  "cca",
  "cca-realm",
  "software",
  "mcuboot",
  "uefi",
  "snp",
  "tdx",
] as const;

/** How a starter names its JSON Schema inside the package. */
const schemaPointer = /(?<=\$schema=)\.\.\/\.\.\/(schemas\/[\w.-]+)/;

/**
 * Copies a starter folder. If any of its files is there already, none is written. A target goes into its release
 * file.
 */
export function copyStarter(
  starter: string,
  folder: string,
  target?: Target,
): Promise<WithFindings<{ files: string[] }>> {
  return reporting({}, (report) => {
    const copies = walk(starter, () => false, report).flatMap(({ path, relative }) =>
      withSchema(starter, withTarget({ file: relative.toString(), bytes: readFileSync(path) }, target)),
    );
    const outputs = [
      ...new Map(copies.map(({ file, bytes }) => [file, { file: join(folder, file), bytes }])).values(),
    ];
    for (const { file } of outputs) {
      if (exists(file)) {
        report.error("output-conflict", "exists, and is not replaced; choose an empty folder", { file });
      }
    }
    report.stopOnErrors();
    writeFiles(outputs);
    return { files: outputs.map(({ file }) => file) };
  });
}

function withTarget(copy: Output, target: Target | undefined): Output {
  if (!target || copy.file !== RELEASE_FILE) return copy;
  const text = Buffer.from(copy.bytes).toString("utf8");
  const line = `target: ${target} # read by ${readersOfTarget[target]}`;
  return { ...copy, bytes: Buffer.from(text.replace(/^version: .*$/m, `$&\n${line}`)) };
}

/** The schema is copied too, so that editors find it on any machine and without a network. */
function withSchema(starter: string, copy: Output): Output[] {
  const text = Buffer.from(copy.bytes).toString("utf8");
  const [pointer, schema] = schemaPointer.exec(text) ?? [];
  if (!pointer || !schema) return [copy];
  return [
    { ...copy, bytes: Buffer.from(text.replace(pointer, schema)) },
    { file: schema, bytes: readFileSync(join(starter, pointer)) },
  ];
}
