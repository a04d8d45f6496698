import { sbomRawSize, sbomSectionsOf, withSbomSection } from "../../containers/pe/sbom-section.js";
import { pe } from "../../containers/pe.js";
import { InvalidFormat, unlessInvalid } from "../../containers/source.js";
import { concat } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { paddedTo } from "../../formats/coswid/packed-attributes.js";
import { wrongKind } from "../../formats/kinds.js";
import { describeOtherFile } from "../../formats/other-file.js";
import { type SoftwareOutput, uswidBytesOf } from "./software-writers.js";

/** The program with the tags in its `.sbom` section. They have no header there, since python-uswid expects none. */
export function asEfiProgram({ tags, into, report }: SoftwareOutput): Uint8Array {
  const { file, bytes } = readInput(into as Input, report);
  if (!pe.recognises(bytes)) throw wrongKind(describeOtherFile(bytes), "an EFI program", { file });
  for (const { offset, length } of sbomSectionsOf(bytes)) {
    if (!bytes.subarray(offset, offset + length).some(Boolean)) continue;
    const cause = "the program cannot keep what its .sbom section holds now";
    report.loss(cause, "pass --allow-loss to replace it", { file, offset });
  }
  try {
    return withFullSection(bytes, tags.map(uswidBytesOf));
  } catch (error) {
    if (!(error instanceof InvalidFormat)) throw error;
    throw failure("invalid-format", error.message, { file, ...error.position });
  }
}

/** python-uswid takes the zeros at the end of a section for a broken tag, so the last tag grows to leave none. */
function withFullSection(program: Uint8Array, tags: readonly Uint8Array[]): Uint8Array {
  const content = concat(tags);
  const plain = withSbomSection(program, content);
  const size = sbomRawSize(plain);
  if (size === content.length) return plain;
  const last = tags.at(-1) as Uint8Array;
  const others = content.subarray(0, content.length - last.length);
  // The lowest bit of an aligned size is a multiple of the alignment.
  const larger = size + (size & -size);
  const padded = paddedTo(size - others.length, last) ?? paddedTo(larger - others.length, last);
  return (padded && unlessInvalid(() => withSbomSection(program, concat([others, padded])))) ?? plain;
}
