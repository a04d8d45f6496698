import { launchOptions } from "../../core/launch-options.js";
import { command } from "../command.js";
import { printLaunch } from "../measure-command.js";

export default command({
  flags: launchOptions.tdx,
  example: "--firmware OVMF.fd",
  run: (values, terminal) => printLaunch("tdx", values, terminal),
});
