import { CborReader } from "../cbor/reader.js";
import { openSwidFile } from "../formats/swid-xml/file.js";
import { readSwidTags } from "../formats/swid-xml/read.js";
import { reportRemains } from "../formats/swid-xml/remains.js";
import type { ReadOptions, ReadTag } from "../formats/tags.js";
import type { IdentifiedFile } from "../manifest/identify.js";
import { reportLossOfCms } from "../manifest/software-tags.js";

/** Turns a file of SWID XML into CoSWIDs for a CoRIM. `depth` is the levels that will be around them. */
export function tagsFromXml(content: IdentifiedFile, options: ReadOptions, depth: number): ReadTag[] {
  const xml = openSwidFile(content, "a CoSWID or a SWID tag");
  reportLossOfCms(content, options);
  reportRemains(xml, options.report);
  return readSwidTags(xml, options).filter(({ bytes, context }) =>
    context.admit(new CborReader(bytes), depth),
  );
}
