import { failure } from "../../core/findings.js";
import { inventoryEvents } from "../../inventory/events.js";
import { command } from "../command.js";
import { numberIn } from "../flag-values.js";
import { deliver, inventoryFlags, inventoryOptions } from "./inventory-output.js";

export default command({
  flags: {
    ...inventoryFlags,
    format: { ...inventoryFlags.format, choices: ["json", "coswid", "swima", "sacm"] },
    since: { value: "NUMBER", describe: "the first EID to list; the whole epoch by default" },
    epoch: { value: "NUMBER", describe: "fail unless this is still the epoch" },
    root: { value: "DIR", describe: "fail unless the state is of this root" },
  },
  example: "--state /var/lib/corimkit --since 42",
  async run(values, terminal) {
    const { state, root, since, epoch, format, output = "-" } = values;
    if (format === "coswid" && output === "-") {
      throw failure(
        "usage",
        "each event's tag is a file, named by its EID and action; give --output a folder",
      );
    }
    const options = {
      ...inventoryOptions(values, terminal),
      root,
      since: numberIn(since),
      epoch: numberIn(epoch),
    };
    deliver(await terminal.take(inventoryEvents(state, options)), values, terminal);
  },
});
