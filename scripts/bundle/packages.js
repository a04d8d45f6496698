// Changes to the bundled packages. Each leaves out code that corimkit never calls, or keeps a package to itself.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../paths.js";

/**
 * Only `Sign1` of cose-kit is used. Its other modules register themselves with cbor-x, so they would all be bundled.
 * It also loads a megabyte of pkijs for `verifyX509`, which is never called: that does not tie the path to the signer.
 * @type {import("esbuild").Plugin}
 */
export const coseSign1Only = {
  name: "cose-sign1-only",
  setup(bundler) {
    bundler.onLoad({ filter: /cose-kit.dist.(?:node.esm|browser).index\.js$/ }, () => ({
      contents: 'export { Sign1 } from "./cose/Sign1.js";',
    }));
    bundler.onLoad({ filter: /cose-kit.*runtime.(?:node|browser).pkijs\.js$/ }, () => ({
      contents: "export const pkijs = undefined;",
    }));
  },
};

/**
 * cbor-x only encodes here, but its encoder extends its decoder, which would slow the start of every command. This
 * keeps the names that the encoder imports. It also avoids the entry for Node, which loads a native decoder.
 * @type {import("esbuild").Plugin}
 */
export const cborEncoderOnly = {
  name: "cbor-encoder-only",
  setup(bundler) {
    bundler.onResolve({ filter: /^cbor-x$/ }, () => ({ path: join(root, "node_modules/cbor-x/encode.js") }));
    bundler.onLoad({ filter: /cbor-x.decode\.js$/ }, () => ({
      contents: `export class Decoder { constructor(options) { Object.assign(this, options); } }
        export class Tag {}
        export const FLOAT32_OPTIONS = {}, mult10 = undefined, typedArrays = undefined, addExtension = () => {};`,
    }));
  },
};

/**
 * `yargs/helpers` imports yargs' layout and translation code for `applyExtends`, which is never called. Without
 * that import, a command loads the parser alone, and only `--help` loads the rest.
 * @type {import("esbuild").Plugin}
 */
export const yargsParserOnly = {
  name: "yargs-parser-only",
  setup(bundler) {
    bundler.onLoad({ filter: /node_modules.yargs.helpers.helpers\.mjs$/ }, () => ({
      contents: 'export { default as Parser } from "yargs-parser";',
    }));
  },
};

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
