import { utf8Bytes } from "../../core/bytes.js";
import { jsonBytes } from "../../core/json-bytes.js";
import { csvOf, type ExportedValue } from "./table.js";

interface ExportWriter {
  /** An output whose name ends so gets this format, unless another is asked for. */
  readonly extension?: string;
  write(rows: ExportedValue[]): Uint8Array;
}

export const exportWriters = {
  csv: { extension: ".csv", write: (rows) => utf8Bytes(csvOf(rows)) },
  json: { extension: ".json", write: (rows) => jsonBytes({ formatVersion: 1, rows }) },
} as const satisfies Record<string, ExportWriter>;

export type ExportFormat = keyof typeof exportWriters;
export const exportFormats = Object.keys(exportWriters) as readonly ExportFormat[];

export function exportFormatOf(output: string): ExportFormat | undefined {
  return exportFormats.find((format) => {
    const { extension }: ExportWriter = exportWriters[format];
    return extension !== undefined && output.toLowerCase().endsWith(extension);
  });
}
