import { failure } from "../../core/findings.js";
import { inventoryEvents } from "../../inventory/events.js";
import { command } from "../command.js";
import { numberIn } from "../flag-values.js";
import { deliver, inventoryFlags, inventoryOptions } from "../inventory-output.js";

export default command({
  flags: {
    ...inventoryFlags,
    format: { ...inventoryFlags.format, choices: ["json", "coswid", "swima", "sacm"] },
    since: {
      value: "NUMBER",
      describe: "the id of the first event to list; by default, all of this epoch are listed",
    },
    epoch: { value: "NUMBER", describe: "fail if the state has begun another epoch than this one" },
    root: { value: "DIR", describe: "fail unless the state was made by scanning this folder" },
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
