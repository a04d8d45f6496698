import { scanInventory } from "../../inventory/scan.js";
import { sourceNames } from "../../inventory/sources/source.js";
import { command } from "../command.js";
import { deliver, inventoryFlags, inventoryOptions } from "../inventory-output.js";

export default command({
  flags: {
    ...inventoryFlags,
    root: { value: "DIR", describe: "the top of the file system to scan; / by default" },
    "tag-dir": {
      value: "DIR",
      repeatable: true,
      describe: "a further folder of tags, as a path from the root",
    },
    gone: {
      value: "TEXT",
      repeatable: true,
      choices: sourceNames,
      describe: "confirm that the software missing from this source was removed, and record that",
    },
    "new-epoch": { describe: "drop the records and events so far, and start again" },
  },
  example: "--state /var/lib/corimkit --format coswid -o tags",
  async run(values, terminal) {
    const { state, root, gone, "tag-dir": tagDirs, "new-epoch": newEpoch, output = "-" } = values;
    const options = { ...inventoryOptions(values, terminal), root, gone, tagDirs, newEpoch };
    // Standard output cannot take a file for each tag, so there the tags go into one container.
    if (options.format === "coswid" && output === "-") options.format = "uswid";
    deliver(await terminal.take(scanInventory(state, options)), values, terminal);
  },
});
