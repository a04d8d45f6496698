import type { Heap } from "../core/host.js";

const MiB = 1024 * 1024;

/** Only a large input needs it, and loading it would slow the start of every command. */
const v8 = (): typeof import("node:v8") => process.getBuiltinModule("node:v8");

/**
 * The limit of the old generation. V8's own figure includes the young generation, which holds nothing for long and
 * whose size differs between releases.
 */
function size(): number {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const given = /.*--max[-_]old[-_]space[-_]size=(\d+)/s.exec(flags)?.[1];
  return Math.min(Number(given) * MiB || Infinity, v8().getHeapStatistics().heap_size_limit - 48 * MiB);
}

/**
 * Node offers `gc` only under a V8 flag, and a library must leave those alone. But V8 also collects before it
 * reports a sampling profile of the heap. The session is inside this process, and opens no port.
 */
function collectByProfiling(): void {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  // This request succeeds only if the program is running a profiler of its own, which must not be stopped.
  session.post("HeapProfiler.getSamplingProfile", (notRunning) => {
    if (!notRunning) return;
    session.post("HeapProfiler.startSampling");
    session.post("HeapProfiler.stopSampling");
  });
  session.disconnect();
}

export const nodeHeap: Heap = {
  size,
  used: () => v8().getHeapStatistics().used_heap_size,
  collect() {
    try {
      (globalThis.gc ?? collectByProfiling)();
    } catch {
      // Node may be built or run without its inspector. Garbage then counts as used.
    }
  },
  tooLarge(fix) {
    const heap = Math.round(size() / MiB);
    return `too large to read within Node's limit of ${heap} MiB of memory; ${fix}, or raise the limit with NODE_OPTIONS=--max-old-space-size=${heap * 4}`;
  },
};
