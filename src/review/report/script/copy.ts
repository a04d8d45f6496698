/** Puts a button after each digest, which copies it. */
export function addCopyButtons(signal?: AbortSignal): void {
  function buttonFor(digest: string): HTMLButtonElement {
    const button = document.createElement("button");
    button.type = "button";
    button.className = "copy";
    button.title = "Copy";
    button.setAttribute("aria-label", `Copy ${digest.slice(0, 8)}…`);
    button.addEventListener("click", async () => {
      const isCopied = await copy(digest, button);
      const notice = document.querySelector(".copy-notice");
      if (notice)
        notice.textContent = isCopied
          ? `Copied ${digest.slice(0, 8)}…`
          : "The digest is selected; copy it from there";
      button.classList.toggle("done", isCopied);
    });
    button.addEventListener("blur", () => button.classList.remove("done"));
    return button;
  }

  /** Where the clipboard is refused, as in a sandboxed frame, a selection can still be copied. */
  async function copy(digest: string, { previousSibling: text }: HTMLElement): Promise<boolean> {
    try {
      await navigator.clipboard.writeText(digest);
      return true;
    } catch {
      if (!(text instanceof Text)) return false;
      getSelection()?.setBaseAndExtent(text, text.length - digest.length, text, text.length);
      return document.execCommand("copy");
    }
  }

  function decorate(element: Element): void {
    const text = element.firstChild;
    if (!(text instanceof Text) || element.childElementCount > 0) return;
    for (const { 0: digest, index } of [...text.data.matchAll(/\b[0-9a-f]{32,}\b/gi)].reverse())
      text.splitText(index + digest.length).before(buttonFor(digest));
  }

  // The rows of a searchable table are drawn again for each search, and get their buttons then.
  function start(): void {
    const selector = ":is(header, section[aria-labelledby]) :is(code, bdi):not(.searchable *)";
    document.querySelectorAll(selector).forEach(decorate);
  }

  addEventListener(
    "rowsdrawn",
    ({ target }) => (target as Element).querySelectorAll("bdi").forEach(decorate),
    { signal },
  );
  if (document.readyState === "loading") addEventListener("DOMContentLoaded", start, { signal });
  else start();
}
