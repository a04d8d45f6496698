import type { ComponentDifference } from "./profile.js";

// TCB_VERSION of the SEV-SNP firmware ABI: eight bytes, each the patch level of one component.

export type TcbComponent = "FMC" | "boot loader" | "TEE" | "SNP" | "microcode";

/** The byte of each component, from the least significant. The other bytes are reserved. */
export type TcbLayout = ReadonlyMap<TcbComponent, number>;

/** The layout of Milan and Genoa. */
export const milanLayout: TcbLayout = new Map([
  ["boot loader", 0],
  ["TEE", 1],
  ["SNP", 6],
  ["microcode", 7],
]);

export const turinLayout: TcbLayout = new Map([
  ["FMC", 0],
  ["boot loader", 1],
  ["TEE", 2],
  ["SNP", 3],
  ["microcode", 7],
]);

function levelAt(tcb: bigint, byte: number): number {
  return Number((tcb >> BigInt(8 * byte)) & 0xffn);
}

export function levelsOf(tcb: bigint, layout: TcbLayout): [TcbComponent, number][] {
  return [...layout].map(([component, byte]) => [component, levelAt(tcb, byte)]);
}

export function describeTcb(tcb: bigint, layout: TcbLayout): string {
  const levels = levelsOf(tcb, layout).map((level) => level.join(" "));
  return `${levels.join(", ")} (0x${tcb.toString(16).padStart(16, "0")})`;
}

/**
 * Guesses the layout of a TCB. The number does not name its processor, but each layout reserves bytes that the other
 * uses.
 */
export function layoutShownBy(tcb: bigint): TcbLayout | undefined {
  if (levelAt(tcb, 6) > 0) return milanLayout;
  return levelAt(tcb, 2) > 0 || levelAt(tcb, 3) > 0 ? turinLayout : undefined;
}

/** Each byte is compared on its own, so the layout only decides what a difference is called. */
export function tcbDifferences(expected: bigint, isMinimum: boolean, actual: bigint): ComponentDifference[] {
  const layout = layoutShownBy(actual) ?? layoutShownBy(expected) ?? milanLayout;
  const bound = isMinimum ? "at least " : "";
  const names = new Map([...layout].map(([component, byte]) => [byte, component]));
  const differences = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((byte) => {
    const [wanted, found] = [levelAt(expected, byte), levelAt(actual, byte)];
    if (isMinimum ? found >= wanted : found === wanted) return [];
    const component = names.get(byte) ?? `reserved byte ${byte}`;
    return [{ component, expected: `${bound}${wanted}`, actual: String(found) }];
  });
  const meant = layoutShownBy(expected) ?? layout;
  if (meant === layout || differences.length === 0) return differences;
  const component = "layout, which is that of another processor generation";
  return [{ component, expected: bound + describeTcb(expected, meant), actual: describeTcb(actual, layout) }];
}
