import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";

const name = "a\u001b[31m\u009b7m\u202eb";

t.test(
  "a file name's escape codes reach a pipe, but no terminal",
  needs("script", "sha256sum"),
  async (t) => {
    const space = workspace(t, {
      [`root/${name}`]: "abc",
      "tag.json": {
        "software-name": "Gizmo",
        "software-version": "1",
        entity: { "entity-name": "Example", role: "tagCreator" },
        payload: { from: "root" },
      },
    });
    t.equal(space.corimkit("fingerprint root").stdout, space.prepare(["sha256sum", `root/${name}`]).stdout);
    space.corimkit("coswid create -t tag.json");
    space.write(`root/${name}`, "changed");
    const onTerminal = (line) => {
      const command = `'${process.execPath}' '${bundle}' ${line}`;
      return space.run(["script", "-qec", command, "/dev/null"], { env: { NO_COLOR: "1" } }).stdout;
    };
    t.match(onTerminal("convert tag.cbor --to uswid"), "binary output is not written to a terminal");
    for (const line of [
      "fingerprint root",
      "fingerprint root --original",
      "fingerprint root --fpt-version 2",
      "check tag.cbor --root root",
      "inspect tag.cbor",
      "export tag.cbor --format csv",
    ]) {
      const stdout = onTerminal(line);
      t.match(stdout, "a\\u001b[31m\\u009b7m\\u202eb", line);
      t.notMatch(stdout.replace(/\r+\n/g, ""), /[\p{Cc}\u202e]/u, line);
    }
  },
);
