import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, relative } from "node:path";
import { root } from "./paths.js";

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
            pluginData: { name: path, kind },
          }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ pluginData: { name, kind } }) => {
      const builtin = `process.getBuiltinModule("${name}")`;
      if (kind === "require-call") return { contents: `module.exports = ${builtin};` };
      const named = Object.keys(process.getBuiltinModule(name) ?? {}).map(
        (key) => `const _${key} = /* @__PURE__ */ (() => ${builtin}.${key})(); export { _${key} as ${key} };`,
      );
      return { contents: `${named.join("")} export default /* @__PURE__ */ ${builtin};` };
    });
  },
};

/**
 * cose-kit loads a megabyte of pkijs for `verifyX509`, which is never called: it does not tie the path
 * to the signer.
 * @type {import("esbuild").Plugin}
 */
export const withoutPkijs = {
  name: "without-pkijs",
  setup(bundler) {
    bundler.onLoad({ filter: /cose-kit.*runtime.node.pkijs\.js$/ }, () => ({
      contents: "export const pkijs = undefined;",
    }));
  },
};

/**
 * esbuild makes a chunk for each combination of commands that share a module: thirty for `comid create`,
 * at a millisecond each. Having all other modules import the common ones puts those in one chunk.
 * @param {string[]} more modules beyond the lower layers that are small and common
 * @returns {import("esbuild").Plugin}
 */
export const oneSharedChunk = (more) => ({
  name: "one-shared-chunk",
  setup(bundler) {
    const smallAndCommon = [
      ...["byte-path", "bytes", "destination", "heap", "host", "interruption", "output"].map(
        (name) => `node/${name}`,
      ),
      "release/compose",
      "release/create-tag",
      "release/job",
      "release/variables",
      ...more,
    ];
    const seldomUsed =
      /(?:yaml(?:-survey)?|any-file|custom|notation|software-tags|index-values|links|checksum-li\w+|parts)\.ts$|formats.(?:migration|sacm|sbom|swid-xml|swima|uswid|xml)\b/;
    const shared = ["core", "cbor", "schema", "formats"]
      .flatMap((layer) =>
        readdirSync(join(root, "src", layer), { recursive: true }).map((file) =>
          join(root, "src", layer, String(file)),
        ),
      )
      .filter((file) => file.endsWith(".ts") && !seldomUsed.test(file))
      .concat(smallAndCommon.map((name) => join(root, "src", `${name}.ts`)))
      .sort();
    const imports = shared.map((file) => `import ${JSON.stringify(file)};`).join("");
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
      shared.includes(path) ? undefined : { contents: readFileSync(path, "utf8") + imports, loader: "ts" },
    );
  },
});

/**
 * reflect-metadata adds to the global `Reflect`, which the library's user would see. This gives it a copy to add to,
 * and hands that copy to the packages that need it.
 * @type {import("esbuild").Plugin}
 */
export const privateReflect = {
  name: "private-reflect",
  setup(bundler) {
    bundler.onLoad({ filter: /reflect-metadata.Reflect\.js$/ }, ({ path }) => ({
      contents: `const natives = Object.getOwnPropertyNames(global.Reflect).filter((name) => !/metadata|decorate/i.test(name));
        const globalThis = { Reflect: Object.fromEntries(natives.map((name) => [name, global.Reflect[name]])) };
        ${readFileSync(path, "utf8")}
        module.exports = globalThis.Reflect;`,
    }));
    bundler.onLoad({ filter: /node_modules.(?:tsyringe|@peculiar.x509).*\.js$/ }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      return /\bReflect\./.test(source)
        ? { contents: `const Reflect = require("reflect-metadata");${source}` }
        : undefined;
    });
  },
};
