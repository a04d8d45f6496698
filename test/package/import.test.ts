import { join } from "node:path";
import t from "tap";
import { workspace } from "../support/command.js";
import { needs, root } from "../support/needs.js";
import { opensslIn, signerExtensions } from "../support/openssl.js";

t.test("the library prints nothing and changes nothing around it", needs("openssl"), async (t) => {
  const space = workspace(t, {
    "polyfill.cjs": `require(${JSON.stringify(join(root, "node_modules/reflect-metadata"))})`,
  });
  const { certificate } = opensslIn(space);
  certificate("ca");
  certificate("signer", { issuer: "ca", extensions: signerExtensions });
  space.corimkit("init");
  const changes = (...options) => {
    const program = [join(root, "test/support/global-state.js"), join(root, "dist/index.js")];
    const { status, stdout, stderr } = space.run([process.execPath, ...options, ...program]);
    return { status, stdout, stderr };
  };
  const none = { status: 0, stdout: "[]\n", stderr: "" };
  t.strictSame(changes(), none);
  t.strictSame(changes("--require", "./polyfill.cjs"), none, "beside the user's own reflect-metadata");
});
