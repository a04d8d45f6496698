// What only a page about evidence needs. It is loaded when there is some.
export { appraisalSection } from "./appraisal.js";
export { appraisalBanner, drawAppraisalVerdict } from "./appraisal-verdict.js";
export { bootSections } from "./boot.js";
