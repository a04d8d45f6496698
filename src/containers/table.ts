import type { Container } from "./container.js";
import { elf } from "./elf.js";
import { fip } from "./fip.js";
import { fit } from "./fit.js";
import { intelHex } from "./intel-hex.js";
import { mcuboot } from "./mcuboot.js";
import { pe } from "./pe.js";
import { sRecord } from "./s-record.js";
import { headOf, type Source } from "./source.js";
import { tar } from "./tar.js";
import { uf2 } from "./uf2.js";
import { zip } from "./zip.js";

/** Every kind of file that holds firmware. tar comes first, since it starts with a name, which can look like anything. */
export const containers: readonly Container[] = [
  tar,
  elf,
  pe,
  mcuboot,
  intelHex,
  sRecord,
  uf2,
  fit,
  fip,
  zip,
];

export function containerOf(source: Source): Container | undefined {
  const head = headOf(source);
  return containers.find((container) => container.recognises(head, source));
}
