import { type Finding, failure } from "../../core/findings.js";
import { counted } from "../../core/progress.js";
import { validateComid, validateCotl, validateCots } from "../../review/display/read-tag.js";
import { validateCorim } from "../../review/validate/validate-corim.js";
import { judgeFiles, orThrow, type Verdict } from "../../review/validate/validate-swid.js";
import { type Group, groupOf } from "../file-kind.js";
import { readingCommand, validation } from "../tag-reading.js";

const validators = { corim: validateCorim, comid: validateComid, cotl: validateCotl, cots: validateCots };

const isSoftware = (group: Group | undefined): group is "swid" | "coswid" =>
  group === "swid" || group === "coswid";

export default readingCommand(
  {
    describe: "a CoRIM, CoMID, CoTL, CoTS store, CoSWID, uSWID container or SWID tag in XML",
    example: "gizmo.cbor gizmo.swidtag",
    extensions: [".cbor", ".corim", ".comid", ".cotl", ".cots", ".coswid", ".swidtag", ".uswid"],
    takesProfile: true,
  },
  async (terminal, files, profile) => {
    const groups = new Map<string, Group>();
    for (const file of counted(files, "inputs")) groups.set(file, await groupOf(file, terminal));
    const other = files.find((file) => groups.get(file) !== "comid");
    if (profile !== undefined && other !== undefined) {
      throw failure("usage", "--profile is only for CoMIDs; a CoRIM names its own", { file: other });
    }
    // Software tags are judged together, since they may link to each other.
    const software = files.filter((file) => isSoftware(groups.get(file)));
    const verdicts = (await judgeFiles(software, terminal.options)).values();
    return validation(async (file): Promise<{ findings: Finding[] }> => {
      const group = groups.get(file) as Group;
      if (isSoftware(group)) return orThrow(verdicts.next().value as Verdict);
      return validators[group](file, { ...terminal.options, profile });
    }, terminal);
  },
);
