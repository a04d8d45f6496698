import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";

/**
 * A tag with a hundred files to a directory, each with a size, a hash and one of NIST's attributes.
 * @param {string} folder
 * @param {number} count of files
 * @returns {Record<"toCbor" | "toXml" | "report", import("./workloads.js").Workload>}
 */
export function swidConversions(folder, count) {
  const [xml = "", cbor = "", again = "", page = ""] = ["swidtag", "cbor", "xml", "html"].map((end) =>
    join(folder, `swid-${count}.${end}`),
  );
  const directories = Array.from({ length: count / 100 }, (_, directory) => {
    const files = Array.from({ length: 100 }, (_, index) => {
      const hash = createHash("sha256").update(`${directory} ${index}`).digest("hex");
      return `      <File name="file-${index}" size="${index * 977}" SHA256:hash="${hash}" n8060:mutable="false"/>\n`;
    });
    return `    <Directory name="folder-${directory}">\n${files.join("")}    </Directory>\n`;
  });
  const text = `<?xml version="1.0" encoding="UTF-8"?>
<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" xmlns:SHA256="http://www.w3.org/2001/04/xmlenc#sha256" xmlns:n8060="http://csrc.nist.gov/ns/swid/2015-extensions/1.0" name="large" tagId="large" tagVersion="0" version="1">
  <Entity name="ACME" role="tagCreator"/>
  <Payload>\n${directories.join("")}  </Payload>
</SoftwareIdentity>\n`;
  writeFileSync(xml, text);

  const converting = (/** @type {string[]} */ ...files) => [process.execPath, command, "convert", ...files];
  const toCbor = converting(xml, "-o", cbor);
  outputOf(toCbor);
  if (outputOf(converting(cbor, "--to", "xml")) !== text)
    throw new Error("the tag did not come back as it was");
  return {
    toCbor: { ours: toCbor, answer: outputOf },
    toXml: { ours: converting(cbor, "-o", again), answer: outputOf },
    report: { ours: [process.execPath, command, "report", cbor, "-o", page], answer: outputOf },
  };
}
