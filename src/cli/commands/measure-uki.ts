import { launchOptions } from "../../core/launch-options.js";
import { command } from "../command.js";
import { printLaunch } from "../measure-command.js";

export default command({
  flags: launchOptions.uki,
  example: "--file linux.efi --phase enter-initrd",
  run: (values, terminal) => printLaunch("uki", values, terminal),
});
