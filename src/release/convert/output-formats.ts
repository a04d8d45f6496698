import { jsonBytes } from "../../core/json-bytes.js";
import type { SoftwareOutput } from "./software-writers.js";

interface OutputFormat {
  /** An output with such a name gets this format, unless another is asked for. */
  readonly fileName?: RegExp;
  /** Text can be far larger than the tags that it lists, so its size is checked first. */
  readonly isText: boolean;
  writeSoftware(output: SoftwareOutput): Promise<Uint8Array>;
}

const writers = (): Promise<typeof import("./software-writers.js")> => import("./software-writers.js");

/** The formats that `convert` writes. */
export type ConvertFormat = "json" | "yaml" | "cbor" | "xml" | "uswid" | "efi" | "cyclonedx" | "spdx";

/** Each can hold software tags. JSON, YAML and CBOR also hold CoRIMs and the other kinds of tag. */
export const outputFormats: Record<ConvertFormat, OutputFormat> = {
  json: {
    fileName: /(?<!\.cdx|\.spdx)\.json$/i,
    isText: true,
    writeSoftware: async (output) => (await writers()).asTemplates(output, "json"),
  },
  yaml: {
    fileName: /\.ya?ml$/i,
    isText: true,
    writeSoftware: async (output) => (await writers()).asTemplates(output, "yaml"),
  },
  cbor: { isText: false, writeSoftware: async (output) => (await writers()).asCoswid(output) },
  xml: {
    fileName: /\.(?:xml|swid|swidtag)$/i,
    isText: true,
    writeSoftware: async (output) => (await writers()).asXml(output),
  },
  uswid: {
    fileName: /\.uswid$/i,
    isText: false,
    writeSoftware: async (output) => (await writers()).asUswid(output),
  },
  efi: {
    isText: false,
    writeSoftware: async (output) => (await import("./efi-program.js")).asEfiProgram(output),
  },
  cyclonedx: {
    fileName: /\.cdx\.json$/i,
    isText: true,
    writeSoftware: async ({ tags, report }) =>
      jsonBytes((await import("../../formats/sbom/cyclonedx.js")).toCycloneDx(tags, report)),
  },
  spdx: {
    fileName: /\.spdx\.json$/i,
    isText: true,
    writeSoftware: async ({ tags, report, created }) =>
      jsonBytes((await import("../../formats/sbom/spdx.js")).toSpdx(tags, report, { created })),
  },
};

export const convertFormats = Object.keys(outputFormats) as readonly ConvertFormat[];

export function convertFormatOf(output: string): ConvertFormat | undefined {
  return convertFormats.find((format) => outputFormats[format].fileName?.test(output));
}
