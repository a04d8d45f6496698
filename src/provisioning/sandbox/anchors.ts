import { statSync } from "node:fs";
import { CborReader } from "../../cbor/reader.js";
import { type Input, type InputRules, readInput } from "../../core/input.js";
import { isContainer } from "../../formats/document.js";
import { readCertificates } from "../../signing/certificates.js";

/** Reads each file once, so that a wrong one stops the start instead of failing every submission. */
export function loadAnchors(inputs: readonly Input[], rules: InputRules): Input[] {
  return inputs.map((input) => {
    if (typeof input === "string" && isFolder(input)) return input;
    const content = readInput(input, rules);
    // What a folder or a CoTS store allows is for verification to judge.
    if (content.bytes.length === 0 || !isContainer(new CborReader(content.bytes))) readCertificates(content);
    return content;
  });
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will name the cause.
    return false;
  }
}
