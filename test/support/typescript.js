// .taprc has Node load this before each test file.
import { register } from "node:module";

register("./typescript-hooks.js", import.meta.url);
