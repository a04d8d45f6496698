import { readFileSync } from "node:fs";
import { drawViewer } from "../../viewer/page.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

/** Every chunk of the bundle is directly in dist/, beside these files. */
function shipped(name: string): string {
  return readFileSync(new URL(name, import.meta.url), "utf8");
}

export default command({
  flags: { output: { short: "o", value: "FILE", required: true, describe: "the HTML page to write" } },
  example: "-o inspector.html",
  async run({ output }, terminal) {
    const page = drawViewer({
      script: shipped("viewer-window.js"),
      worker: shipped("viewer-worker.js"),
      licences: shipped("viewer-licenses.txt"),
    });
    terminal.save({ file: output, bytes: Buffer.from(page) });
    terminal.say(`>> wrote the inspector to ${quoted(output)}; open it in a browser`);
    terminal.result({ output });
  },
});
