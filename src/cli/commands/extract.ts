import { failure } from "../../core/findings.js";
import { extractCoswids } from "../../review/display/extract-coswids.js";
import { asFiles, extractCommand, tagsOfCorim } from "../extract-command.js";
import { groupOf, sayingWhatIsNeeded } from "../file-kind.js";

const NEEDED =
  'a CoRIM, a signed CoSWID or a uSWID container is needed here; "convert" writes a tag in another form';

export default extractCommand(
  "a CoRIM, a signed CoSWID, or a file with uSWID tags in it",
  async (request, terminal) => {
    const { file, format } = request;
    if ((await groupOf(file, terminal)) !== "coswid") {
      return tagsOfCorim(request, terminal).catch(sayingWhatIsNeeded(file, NEEDED));
    }
    if (format === "json") {
      const message = '--format json is only for a CoRIM; "convert --to json" makes templates of CoSWIDs';
      throw failure("usage", message, { file });
    }
    return asFiles(await terminal.take(extractCoswids(file, terminal.options)));
  },
);
