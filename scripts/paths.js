import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {string} */
export const root = fileURLToPath(new URL("..", import.meta.url));

/** @type {string} */
export const command = join(root, "dist", "corimkit.cjs");
