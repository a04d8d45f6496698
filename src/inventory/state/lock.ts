// Node has no flock. Each scan creates a ticket file with a unique name, and holds the lock if it then sees no ticket
// of another running scan. Names are never reused, so removing a dead scan's ticket cannot remove that of a running
// scan.

import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { failure } from "../../core/findings.js";
import { cannotWrite, systemCode } from "../../core/system-errors.js";
import { diskPath } from "../../node/byte-path.js";
import { signals } from "../../node/interruption.js";

const ticketName = /^lock\.(\w+)\.([1-9]\d*)\.(\d*)\.[\w-]+$/;
const WAIT_MS = 120_000;
/**
 * We cannot tell whether a process of another machine, boot or container still runs, so its ticket expires after this
 * time.
 */
const FOREIGN_MS = 60_000;

export interface Lock {
  /** Throws if another scan has removed this ticket, believing that its owner had died. */
  confirm(): void;
  release(): void;
}

export async function lockFolder(folder: string): Promise<Lock> {
  const system = systemId();
  const holder = `lock.${system}.${process.pid}.${processStatus(process.pid)?.started ?? ""}`;
  const deadline = Date.now() + WAIT_MS;
  try {
    for (;;) {
      const ticket = join(folder, `${holder}.${randomUUID()}`);
      signals.defer(lockOf(ticket, folder).release);
      fs.writeFileSync(diskPath(ticket), "", { flag: "wx", mode: 0o600 });
      const rival = livingTickets(folder, system).find((other) => other !== ticket);
      if (!rival) return lockOf(ticket, folder);
      fs.rmSync(diskPath(ticket), { force: true });
      if (Date.now() > deadline) {
        throw failure(
          "state-locked",
          "another scan has held the state for minutes; let it finish, or end it",
          {
            file: rival,
          },
        );
      }
      // A random pause keeps two scans that collided from colliding again.
      await sleep(10 + Math.random() * 90);
    }
  } catch (error) {
    throw cannotWrite(error, folder);
  }
}

function lockOf(ticket: string, folder: string): Lock {
  return {
    confirm() {
      if (fs.existsSync(diskPath(ticket))) return;
      throw failure("state-locked", "this scan lost its lock, and recorded nothing; scan again", {
        file: folder,
      });
    },
    release: () => fs.rmSync(diskPath(ticket), { force: true }),
  };
}

/** The tickets of scans that are still running. Those of dead scans are removed. */
function livingTickets(folder: string, ownSystem: string): string[] {
  return fs.readdirSync(diskPath(folder)).flatMap((name) => {
    const [, system, pid, started] = ticketName.exec(name) ?? [];
    if (!system) return [];
    const ticket = join(folder, name);
    const age = Date.now() - (fs.statSync(diskPath(ticket), { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (system === ownSystem ? isRunning(Number(pid), started) : Math.abs(age) < FOREIGN_MS) return ticket;
    fs.rmSync(diskPath(ticket), { force: true });
    return [];
  });
}

/**
 * The start time is compared because process ids are reused. A killed process keeps its id, as a zombie, until its
 * parent waits for it.
 */
function isRunning(pid: number, started: string | undefined): boolean {
  const status = processStatus(pid);
  if (status) return status.started === started && status.state !== "Z";
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

function processStatus(pid: number): { state?: string; started?: string } | undefined {
  const line = onLinux(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = line?.slice(line.lastIndexOf(")") + 2).split(" ");
  return fields && { state: fields[0], started: fields[19] };
}

/** Identifies this boot and PID namespace. Process ids can be compared only between processes that share it. */
function systemId(): string {
  const boot = onLinux(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "latin1"));
  const namespace = onLinux(() => fs.readlinkSync("/proc/self/ns/pid"));
  return createHash("sha256")
    .update(`${boot ?? hostname()} ${namespace}`)
    .digest("hex")
    .slice(0, 16);
}

/** Reads something from /proc. Returns undefined on systems that do not have it. */
function onLinux(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
