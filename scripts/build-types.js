// Writes dist/index.d.ts. It is a step of its own because it takes several times as long as the bundles.
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generateDtsBundle } from "dts-bundle-generator";
import { root } from "./paths.js";

// Only what the library exports, so that a user's compiler needs no types of our dependencies.
const entry = {
  filePath: join(root, "src/index.ts"),
  output: { noBanner: true, exportReferencedTypes: false },
};
const types = generateDtsBundle([entry], { preferredConfigPath: join(root, "scripts/tsconfig.types.json") });

// A test may be reading the file.
const temporary = join(root, `node_modules/.index-${process.pid}.d.ts`);
writeFileSync(temporary, types.join(""));
renameSync(temporary, join(root, "dist/index.d.ts"));
