// The inspector's script. Any change of an input takes the report away, until the worker has made the next one.
import { formatFinding } from "../../core/findings.js";
import { visible } from "../../review/report/markup.js";
import { fields, type Slot } from "../fields.js";
import type { Question, Refusal } from "../messages.js";
import { Checker } from "./checker.js";
import { all, the } from "./elements.js";
import { clearSettings, drawSlots, onFiles, settings } from "./form.js";
import { Loaded } from "./loaded.js";
import { addProblem, clearProblems, enter, showProgress, showReport } from "./view.js";

/** In milliseconds. Work starts when typing has paused for so long. */
const TYPING_PAUSE = 400;

const loaded = new Loaded();
const checker = new Checker(JSON.parse(the<HTMLScriptElement>("#worker-source script").text));
let timer: ReturnType<typeof setTimeout> | undefined;

function changed(pause = 0): void {
  clearProblems();
  review(pause);
}

function review(pause = 0): void {
  clearTimeout(timer);
  checker.cancel();
  drawSlots(loaded.slots, (slot, file) => {
    loaded.remove(slot, file);
    changed();
  });
  const [manifest] = loaded.slots.manifest ?? [];
  if (!manifest) {
    enter("empty");
    return;
  }
  enter("working", "Starting…");
  const question: Question = { slots: loaded.slots, settings: settings() };
  timer = setTimeout(() => ask(question, manifest), pause);
}

function ask(question: Question, manifest: File): void {
  checker.ask(question, (message) => {
    if (message.kind === "progress") showProgress(message);
    else if (message.kind === "refusal") refused(message);
    else {
      loaded.accept();
      showReport(message.html, `${manifest.name}.html`);
    }
  });
}

function refused({ errors }: Refusal): void {
  const messages = errors.map((error) => visible(formatFinding(error)));
  const names = loaded.turnDown(errors).map(({ name }) => visible(name));
  if (names.length > 0) {
    addProblem(`Not added: ${names.join(", ")}. The other inputs stay as they were.`, messages);
    review();
  } else {
    addProblem("There is no report for these inputs.", messages);
    enter("refused");
  }
}

function add(slot: Slot, files: File[]): void {
  const { takes, label } = fields[slot];
  if (takes === "files" || files.length === 1) {
    loaded.add(slot, files);
    changed();
  } else {
    clearProblems();
    addProblem(
      `Not added: “${label}” takes one file, not ${files.length}. Drop each file on its own field.`,
      [],
    );
  }
}

onFiles(add);
for (const control of all("[data-setting]")) {
  const pause = control.matches("[placeholder]") ? TYPING_PAUSE : 0;
  control.addEventListener("input", () => changed(pause));
}
the("#clear-inputs").addEventListener("click", () => {
  loaded.clear();
  clearSettings();
  changed();
});
review();
