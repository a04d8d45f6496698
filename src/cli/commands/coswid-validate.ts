import { swidValidateCommand } from "../swid-validation.js";

export default swidValidateCommand("-f gizmo.cbor -d coswids");
