import { utf8Bytes } from "../../core/bytes.js";
import { jsonBytes } from "../../core/json-bytes.js";
import { csvOf, type ExportedValue } from "./table.js";

interface ExportWriter {
  /** An output whose name ends so gets this format, unless another is asked for. */
  readonly extension?: string;
  write(rows: ExportedValue[]): Uint8Array;
}

/** Spelled out, so that the library's declarations do not take in the table. */
export type ExportFormat = "csv" | "json";

export const exportWriters: Record<ExportFormat, ExportWriter> = {
  csv: { extension: ".csv", write: (rows) => utf8Bytes(csvOf(rows)) },
  json: { extension: ".json", write: (rows) => jsonBytes({ formatVersion: 1, rows }) },
};

export const exportFormats = Object.keys(exportWriters) as readonly ExportFormat[];

export function exportFormatOf(output: string): ExportFormat | undefined {
  return exportFormats.find((format) => {
    const { extension } = exportWriters[format];
    return extension !== undefined && output.toLowerCase().endsWith(extension);
  });
}
