import { isBuiltin } from "node:module";
import { dirname, join, relative } from "node:path";
import { root } from "../paths.js";

/** Every command loads the host, but many never hash or sign, and node:crypto takes a tenth of their time to load. */
const hostFolder = join(root, "src/node");
const atOnce = "(real) => real()";
const atFirstUse = `(real) => new Proxy(function () {}, {
  get: (_, name) => real()[name],
  apply: (_, self, given) => real().apply(self, given),
  construct: (_, given) => new (real())(...given),
})`;

/**
 * Importing a built-in as an ES module runs all its lazy getters, which loads WebCrypto, streams and more for every
 * command. This gives each importer its own stand-in, which takes only the names that are used and adds no chunk.
 * @type {import("esbuild").Plugin}
 */
export const lazyBuiltins = {
  name: "lazy-builtins",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind, importer }) =>
      isBuiltin(path) && kind !== "dynamic-import"
        ? {
            path: `${path} for ${relative(root, importer)}`,
            namespace: "builtin",
            pluginData: {
              name: path,
              kind,
              deferred: path === "node:crypto" && dirname(importer) === hostFolder,
            },
          }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ pluginData: { name, kind, deferred } }) => {
      const builtin = `process.getBuiltinModule("${name}")`;
      if (kind === "require-call") return { contents: `module.exports = ${builtin};` };
      const named = Object.keys(process.getBuiltinModule(name) ?? {}).map(
        (key) =>
          `const _${key} = /* @__PURE__ */ (${deferred ? atFirstUse : atOnce})(() => ${builtin}.${key}); export { _${key} as ${key} };`,
      );
      return { contents: `${named.join("")} export default /* @__PURE__ */ ${builtin};` };
    });
  },
};
