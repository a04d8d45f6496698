import { type SandboxOptions, startSandbox } from "../../provisioning/sandbox.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    store: { value: "DIR", required: true, describe: "the folder that accepted CoRIMs are kept in" },
    port: { value: "NUMBER", describe: "the port on 127.0.0.1; 8888 by default, and 0 takes a free one" },
  },
  example: "--store received --port 8888",
  async run({ store, port = "8888" }, terminal) {
    const onSubmission: SandboxOptions["onSubmission"] = (outcome) =>
      terminal.say(
        "stored" in outcome ? `>> stored ${quoted(outcome.stored)}` : `>> refused: ${outcome.refused}`,
      );
    const sandbox = await startSandbox({ ...terminal.options, store, port: Number(port), onSubmission });
    const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
    terminal.say(`>> listening on ${sandbox.url}`);
    terminal.remark(
      "This endpoint is for rehearsal: it checks and stores CoRIMs, but is no verifier. Stop it with Ctrl-C.",
    );
    // A script needs the address now, not when the server stops.
    terminal.result({ url: sandbox.url, store });
    terminal.finish();
    await stopped;
    await sandbox.close();
  },
});
