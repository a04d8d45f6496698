import { pe, peSections } from "../../containers/pe.js";
import { headOf } from "../../containers/source.js";
import { hexBytes, utf8Bytes } from "../../core/bytes.js";
import type { MeasuringAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import type { Input } from "../../core/input.js";
import { nearest } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { hashExtents } from "../../fingerprint/hash-file.js";
import { extended } from "../extend.js";
import { type OpenInput, withInput } from "../inputs.js";
import { algorithmOption } from "../options.js";
import { type Computed, type LaunchRun, once } from "../run.js";
import { measuredSections } from "./sections.js";
import { readStub } from "./stub.js";

export interface UkiOptions {
  /** A unified kernel image with systemd's stub. */
  file: Input;
  /** The boot phases so far, such as `enter-initrd:leave-initrd`. Without it, PCR 11 is as the stub leaves it. */
  phase?: string;
  /** The PCR bank; `sha-256` by default. */
  alg?: string;
}

/** The boot phases that systemd's own units measure. An image may add others. */
const usualPhases = ["enter-initrd", "leave-initrd", "sysinit", "ready", "shutdown", "final"];

/** PCR 11: the name and the content of each section, then each boot phase. */
export function measureUki({ file, phase = "", alg }: UkiOptions, run: LaunchRun): Computed {
  const algorithm = algorithmOption(alg);
  const phases = phasesOf(phase, run.report).map((word) => host.crypto.digest(algorithm, utf8Bytes(word)));
  const sections = once(run, ["uki", file, algorithm], () =>
    withInput(file, run, (uki) => sectionDigests(uki, algorithm, run.report)),
  );
  return { algorithm, values: [{ digest: extended(algorithm, [...sections, ...phases]) }] };
}

function phasesOf(path: string, report: Report): string[] {
  const words = String(path).split(":").filter(Boolean);
  for (const word of words.filter((each) => !usualPhases.includes(each))) {
    const meant = nearest(word, usualPhases, 2);
    const message = `${quote(word)} is not one of systemd's own boot phases`;
    if (meant) report.warning("invalid-value", `${message}; did you mean "${meant}"?`);
    else report.notice("invalid-value", `${message}, which are ${usualPhases.join(":")}`);
  }
  return words;
}

function sectionDigests(uki: OpenInput, algorithm: MeasuringAlgorithm, report: Report): Uint8Array[] {
  const { file, source } = uki;
  if (!pe.recognises(headOf(source))) {
    throw failure("wrong-kind", "this is not an EFI program; name a unified kernel image", { file });
  }
  const all = peSections(source);
  const stub = readStub(uki, all);
  const measured = measuredSections(all, stub, file);
  const profiles = all.filter(({ name }) => name === ".profile").length;
  if (profiles > 1 && stub.measured.includes(".profile")) {
    report.notice(
      "left-out",
      `the image has ${profiles} profiles, and this is the value of the default one`,
      { file },
    );
  }
  return measured.flatMap(({ name, offset, length, virtualSize }) => {
    const inMemory = [{ offset, length }, { length: virtualSize - length }];
    const content = hashExtents(source, inMemory, [algorithm])[0] as string;
    return [host.crypto.digest(algorithm, utf8Bytes(`${name}\0`)), hexBytes(content)];
  });
}
