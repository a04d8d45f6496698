import { extractCommand, tagsOfCorim } from "../extract-command.js";

export default extractCommand("the CoRIM, signed or not", tagsOfCorim);
