import * as fs from "node:fs";
import { inventoryEvents } from "../../src/inventory/events.js";
import { scanInventory } from "../../src/inventory/scan.js";
import { workspace } from "./command.js";

export const STATUS = "root/var/lib/dpkg/status";

export const deb = (name, fields = {}) =>
  `${Object.entries({
    Package: name,
    Status: "install ok installed",
    Maintainer: "ACME <packages@acme.example>",
    Homepage: "https://acme.example/",
    Architecture: "amd64",
    Version: "1.0",
    Description: "a package\n and more of it",
    ...fields,
  })
    .map(([key, value]) => `${key}: ${value}\n`)
    .join("")}\n`;

export const swid = (id, inner = "") =>
  `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" name="${id}" tagId="${id}-1" version="1">
<Entity name="ACME" regid="acme.example" role="tagCreator softwareCreator"/>${inner}</SoftwareIdentity>`;

/** A root and a state folder, with the library's two functions aimed at them. */
export function machine(t, files = {}) {
  const space = workspace(t, files);
  const [root, state] = [space.path("root"), space.path("state")];
  fs.mkdirSync(root, { recursive: true });
  const scan = (options = {}) => scanInventory(state, { root, ...options });
  const events = (options = {}) => inventoryEvents(state, options);
  return {
    ...space,
    scan,
    events,
    listed: async (options) =>
      (await scan(options)).records
        .map(({ name, version, architecture }) => `${name} ${version} ${architecture}`)
        .sort(),
    changes: async (options) =>
      (await events(options)).events.map((e) => `${e.eid} ${e.action} #${e.recordId} ${e.name} ${e.version}`),
    /** The scan must fail at `file`, and leave the state alone. */
    async refuses(code, file, message) {
      const before = space.read("state/state.json");
      const { findings } = await scan().catch((error) => error);
      const error = findings.find(({ severity }) => severity === "error");
      t.strictSame([error?.code, error?.file], [code, space.path(file)], message);
      t.ok(before.equals(space.read("state/state.json")), "the state stays");
      return error;
    },
  };
}
