import { writeSync } from "node:fs";
import type { FingerprintProgress } from "../fingerprint/threads.js";

const STDERR = 2;
/** A job that ends sooner than this shows nothing. */
const PATIENCE_MS = 200;
const BAR_WIDTH = 24;

interface ProgressBar {
  show(progress: FingerprintProgress): void;
  clear(): void;
}

/** A line on standard error that is drawn over itself. There is none but on a terminal, or under NO_COLOR. */
export function progressBar(): ProgressBar | undefined {
  if (process.env.NO_COLOR || process.env.TERM === "dumb" || !process.stderr.isTTY) return undefined;
  const start = Date.now();
  let drawn = false;
  const draw = (line: string): void => {
    try {
      writeSync(STDERR, `\r${line.slice(0, (process.stderr.columns || 80) - 1)}\u001b[K`);
    } catch {
      // A busy terminal misses one frame.
    }
  };
  return {
    show(progress) {
      if (Date.now() - start < PATIENCE_MS) return;
      drawn = true;
      draw(describe(progress));
    },
    clear() {
      if (drawn) draw("");
    },
  };
}

function describe({ files, totalFiles, bytes, totalBytes }: FingerprintProgress): string {
  const share = Math.min(totalBytes ? bytes / totalBytes : files / (totalFiles || 1), 1);
  const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  const percent = String(Math.floor(share * 100)).padStart(3);
  return `[${bar}] ${percent}%  ${files}/${totalFiles} files  ${Math.floor(bytes / 2 ** 20)} MiB`;
}
