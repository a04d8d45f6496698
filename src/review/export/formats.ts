import { jsonBytes } from "../../core/json-bytes.js";
import type { Report } from "../../core/report.js";
import type { Manifest } from "../../manifest/manifest.js";
import { csvOf, type ExportedValue } from "./table.js";

interface ExportWriter {
  /** An output whose name ends so gets this format, unless another is asked for. */
  readonly extension?: string;
  /** True if a verifier will trust the output as it is. The manifest must then be sound and, if it is signed, verified. */
  readonly provisions?: boolean;
  write(rows: ExportedValue[], manifest: Manifest, report: Report): Uint8Array | Promise<Uint8Array>;
}

/** The formats that `exportReferenceValues` writes. */
export type ExportFormat = "csv" | "json" | "trustee";

export const exportWriters: Record<ExportFormat, ExportWriter> = {
  csv: { extension: ".csv", write: csvOf },
  json: { extension: ".json", write: (rows) => jsonBytes({ formatVersion: 1, rows }) },
  trustee: {
    provisions: true,
    write: async (_, manifest, report) =>
      jsonBytes((await import("./trustee.js")).trusteeValuesOf(manifest, report)),
  },
};

export const exportFormats = Object.keys(exportWriters) as readonly ExportFormat[];

export function exportFormatOf(output: string): ExportFormat | undefined {
  return exportFormats.find((format) => {
    const { extension } = exportWriters[format];
    return extension !== undefined && output.toLowerCase().endsWith(extension);
  });
}
