import { type DiagnosticCompiler, loadDiagnosticCompiler } from "../cbor/diagnostic.js";
import { CompilerNeeded, Context, type ContextOptions } from "./context.js";
import { parseValue } from "./item.js";
import type { Parser } from "./schema.js";
import type { ParsedFile } from "./syntax/source.js";

export type TemplateOptions = Pick<
  ContextOptions,
  "report" | "forms" | "dialect" | "onlyTo" | "keepFaults" | "vocabulary"
>;

/** Parses a template. The context is returned for writing the value, with findings still placed in the text. */
export async function parseTemplate<T>(
  parser: Parser<T>,
  source: ParsedFile,
  options: TemplateOptions,
): Promise<{ value: T; context: Context }> {
  const { file, path, locate } = source;
  const run = (compile?: DiagnosticCompiler): { value: T; context: Context } => {
    const context = new Context({ file, path, locate, compile, ...options });
    return { value: parseValue(parser, source.root, context), context };
  };
  const { report } = options;
  const [findings, errors] = [report.findings.length, report.errors];
  try {
    return run();
  } catch (error) {
    if (!(error instanceof CompilerNeeded)) throw error;
    // The second walk finds the same again.
    [report.findings.length, report.errors] = [findings, errors];
    return run(await loadDiagnosticCompiler(source.text.length));
  }
}
