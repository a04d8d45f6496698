import { failure } from "../core/findings.js";
import { useHost } from "../core/host.js";
import { quote } from "../core/printable.js";
import { reporting } from "../core/report.js";
import { targetNamed } from "../formats/generations/targets.js";
import { nodeHost } from "../node/host.js";
import { handleSignals, signals } from "../node/interruption.js";
import { parseArguments } from "./arguments.js";
import type { FlagTable, FlagValues } from "./command.js";
import { commandSignals } from "./interruption.js";
import { exactArguments } from "./raw-arguments.js";
import { resolveFlags } from "./settings.js";
import { globalFlags } from "./shared-flags.js";
import { Terminal } from "./terminal.js";

async function run(argv: string[], terminal: Terminal): Promise<void> {
  const invocation = await parseArguments(argv);
  if ("text" in invocation) {
    terminal.json = false;
    terminal.print(`${invocation.text}\n`);
    return;
  }
  const { command, given, operands } = invocation;
  terminal.json = given.json === true;
  const flags = { ...command.flags, ...globalFlags };
  const { values, inputs } = await terminal.take(
    reporting({ strict: given.strict === true }, (report) => resolveFlags(flags, given, report)),
  );
  const {
    target,
    strict,
    "allow-loss": allowLoss,
    "max-size": maxSize,
  } = values as FlagValues<typeof globalFlags>;
  terminal.options = {
    strict,
    allowLoss,
    maxSize: maxSize ? parseSize(maxSize) : undefined,
    target: target ? targetNamed(target) : undefined,
  };
  terminal.inputs = inputs;
  terminal.targetWasGiven = Boolean(given.target);
  await command.run(values as FlagValues<FlagTable>, terminal, operands);
}

function parseSize(text: string): number {
  const [, count, prefix = "", decimal] = /^(\d+(?:\.\d+)?) ?(?:([kmg])(?:ib?|(b))?|b)?$/i.exec(text) ?? [];
  const size = Math.floor(
    Number(count) * (decimal ? 1000 : 1024) ** (prefix ? "kmg".indexOf(prefix.toLowerCase()) + 1 : 0),
  );
  if (size > 0) return size;
  throw failure("usage", `${quote(text)} is no size; give --max-size in bytes, or like 512MiB`);
}

function exit(terminal: Terminal): never {
  try {
    // All output is written synchronously, and a natural exit would first finish collecting a large heap.
    process.exit(terminal.finish());
  } catch (error) {
    terminal.fail(error);
    process.exit(1);
  }
}

useHost(nodeHost);
const argv = exactArguments();
const terminal = new Terminal(argv.includes("--json"));
handleSignals(commandSignals);
process.on("uncaughtException", (error) => {
  terminal.fail(error);
  exit(terminal);
});
// The command is bundled as CommonJS, which allows no `await` at the top of a module.
void run(argv, terminal)
  .catch((error: unknown) => terminal.fail(error))
  .then(() => signals.allow())
  .then(() => exit(terminal));
