import { launchOptions } from "../../core/launch-options.js";
import { command } from "../command.js";
import { printLaunch } from "../measure-command.js";

export default command({
  flags: {
    ...launchOptions.snp,
    vcpus: {
      ...launchOptions.snp.vcpus,
      describe: "the number of vCPUs, or a range such as 1..64 for a line each",
    },
  },
  example: "--ovmf OVMF.fd --vcpus 4 --vcpu-type EPYC-Milan",
  run: (values, terminal) => printLaunch("snp", values, terminal),
});
