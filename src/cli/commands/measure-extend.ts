import { failure } from "../../core/findings.js";
import { launchOptions } from "../../core/launch-options.js";
import { command } from "../command.js";
import { printLaunch } from "../measure-command.js";

export default command({
  flags: launchOptions.extend,
  operands: { usage: "[HEX...]", least: 0, most: Infinity },
  example: "--digests $(cat digests.txt)",
  async run(values, terminal, more) {
    if (values.digests.length > 1 && more.length > 0) {
      throw failure("usage", "the order of the digests is unclear; give --digests once, or before each one");
    }
    const digests = [...values.digests, ...more].flatMap((list) => list.trim().split(/[\s,]+/));
    await printLaunch("extend", { ...values, digests }, terminal);
  },
});
