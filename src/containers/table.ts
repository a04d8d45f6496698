import type { Container } from "./container.js";
import { elf } from "./elf.js";
import { mcuboot } from "./mcuboot.js";
import { pe } from "./pe.js";
import { headOf, type Source } from "./source.js";

/** Every kind of file that holds firmware. The first that recognises a file is its kind. */
const containers = [elf, mcuboot, pe] as const;

export type ContainerName = (typeof containers)[number]["name"];

export function containerOf(source: Source): Container<ContainerName> | undefined {
  const head = headOf(source);
  return containers.find((container) => container.recognises(head));
}
