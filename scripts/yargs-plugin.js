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
