// .taprc has Node load this before each test file.
import { register } from "node:module";

register("./typescript-hooks.js", import.meta.url);

// For the tests that import from src/, as an entry point would do it.
const [{ useHost }, { nodeHost }] = await Promise.all([
  import("../../src/core/host.ts"),
  import("../../src/node/host.ts"),
]);
useHost(nodeHost);
