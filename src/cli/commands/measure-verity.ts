import { launchOptions } from "../../core/launch-options.js";
import { command } from "../command.js";
import { printLaunch } from "../measure-command.js";

export default command({
  flags: launchOptions.verity,
  example: "--file rootfs.img --salt 5eed",
  run: (values, terminal) => printLaunch("verity", values, terminal),
});
