// The panel of inputs: choosing, dropping and pasting files, and the settings.
import { visible } from "../../review/report/markup.js";
import type { Setting, Slot } from "../fields.js";
import type { Question } from "../messages.js";
import { all, element, the } from "./elements.js";

/** A file that is dropped or pasted outside any slot is the manifest. Nothing becomes trusted by a guess. */
function slotAt(target: EventTarget | null): HTMLElement {
  return (target instanceof Element && target.closest<HTMLElement>(".slot")) || the("[data-slot=manifest]");
}

export function onFiles(add: (slot: Slot, files: File[]) => void): void {
  const give = (target: EventTarget | null, files: File[]): void => {
    if (files.length > 0) add(slotAt(target).dataset.slot as Slot, files);
  };
  const transferred = (data: DataTransfer | null): File[] => {
    const [files, text = ""] = [Array.from(data?.files ?? []), data?.getData("text/plain")];
    return files.length > 0 || text.trim() === "" ? files : [new File([text], "pasted text")];
  };
  const isTyping = (target: EventTarget | null): boolean =>
    target instanceof Element && target.matches("input:not([type=file], #paste-box)");
  const aimAt = (slot?: HTMLElement): void => {
    for (const one of all(".slot")) one.classList.toggle("aimed", one === slot);
  };

  for (const input of all<HTMLInputElement>(".slot input")) {
    input.addEventListener("change", () => {
      const files = Array.from(input.files ?? []);
      // Otherwise the same file could not be chosen again.
      input.value = "";
      give(input, files);
    });
  }
  addEventListener("paste", (event) => {
    if (isTyping(event.target)) return;
    event.preventDefault();
    give(document.activeElement, transferred(event.clipboardData));
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.target instanceof Element) event.target.closest(".group")?.setAttribute("open", "");
    aimAt(slotAt(event.target));
  });
  addEventListener("dragleave", () => aimAt());
  addEventListener("drop", (event) => {
    aimAt();
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    give(event.target, Array.from(event.dataTransfer.files));
  });
  // A phone's keyboard may put the clipboard in as if it were typed.
  const box = the<HTMLInputElement>("#paste-box");
  box.addEventListener("change", () => {
    const text = box.value;
    box.value = "";
    if (text.trim() !== "") give(box, [new File([text], "pasted text")]);
  });
}

function textOf(control: HTMLInputElement): string {
  return control.type === "checkbox" ? (control.checked ? "on" : "") : control.value.trim();
}

export function settings(): Question["settings"] {
  const set = all<HTMLInputElement>("[data-setting]").filter(textOf);
  return Object.fromEntries(set.map((control) => [control.dataset.setting as Setting, textOf(control)]));
}

export function clearSettings(): void {
  for (const control of all<HTMLInputElement>("[data-setting]"))
    Object.assign(control, { value: "", checked: false });
}

export function drawSlots(slots: Question["slots"], remove: (slot: Slot, file: File) => void): void {
  for (const box of all(".slot")) {
    const slot = box.dataset.slot as Slot;
    const items = (slots[slot] ?? []).map((file) => {
      const button = element("button", "Remove");
      button.ariaLabel = `Remove ${visible(file.name)}`;
      button.addEventListener("click", () => {
        the("input", box).focus();
        remove(slot, file);
      });
      return element("li", element("bdi", visible(file.name)), button);
    });
    the("ul", box).replaceChildren(...items);
  }
  // A closed group shows how many of its inputs are set, since they affect the verdict.
  for (const group of all(".group")) {
    const count =
      all("li", group).length + all<HTMLInputElement>("[data-setting]", group).filter(textOf).length;
    the("summary span", group).textContent = count > 0 ? `${count} given` : "";
  }
}
