import { type Finding, failure } from "../../core/findings.js";
import { counted } from "../../core/progress.js";
import { validateCorim } from "../../review/validate/validate-corim.js";
import { type FileVerdict, judgeFiles, orThrow } from "../../review/validate/validate-swid.js";
import { validateComid, validateCotl, validateCots } from "../../review/validate/validate-tag.js";
import { type CommandGroup, groupOf, sayingWhatIsNeeded } from "../file-kind.js";
import { readingCommand, validation } from "../tag-reading.js";

const validators = { corim: validateCorim, comid: validateComid, cotl: validateCotl, cots: validateCots };

const NEEDED =
  'a CoRIM or a tag is needed here; "build" checks a release file and its templates, and "appraise" checks evidence';

const isSoftware = (group: CommandGroup | undefined): group is "swid" | "coswid" =>
  group === "swid" || group === "coswid";

export default readingCommand(
  {
    describe: "a CoRIM, CoMID, CoTL, CoTS store, CoSWID, uSWID container or SWID tag in XML",
    example: "gizmo.cbor gizmo.swidtag",
    extensions: [".cbor", ".corim", ".comid", ".cotl", ".cots", ".coswid", ".swidtag", ".uswid"],
    takesProfile: true,
    takesFolderAsFile: true,
  },
  async (terminal, files, profile) => {
    const groups = new Map<string, CommandGroup | undefined>();
    for (const file of counted(files, "inputs")) groups.set(file, await groupOf(file, terminal));
    const other = files.find((file) => (groups.get(file) ?? "comid") !== "comid");
    if (profile !== undefined && other !== undefined) {
      throw failure("usage", "--profile is only for CoMIDs; a CoRIM names its own", { file: other });
    }
    // Software tags are judged together, since they may link to each other.
    const software = files.filter((file) => isSoftware(groups.get(file)));
    const verdicts = (await judgeFiles(software, terminal.options)).values();
    return validation(async (file): Promise<{ findings: Finding[] }> => {
      const group = groups.get(file);
      if (isSoftware(group)) return orThrow(verdicts.next().value as FileVerdict);
      // With --profile, a file of no known kind can only be meant as a CoMID.
      const validate = validators[group ?? (profile === undefined ? "corim" : "comid")];
      return validate(file, { ...terminal.options, profile }).catch(sayingWhatIsNeeded(file, NEEDED));
    }, terminal);
  },
);
