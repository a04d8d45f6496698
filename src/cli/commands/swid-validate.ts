import { swidValidateCommand } from "../swid-validation.js";

export default swidValidateCommand("-f gizmo.swidtag -d swidtags", [".xml", ".swid"]);
