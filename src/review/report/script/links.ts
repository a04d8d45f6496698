/** Follows links to sections by script. The browser would drop the search from the address, or leave a `srcdoc` frame. */
export function followLinks(signal?: AbortSignal): void {
  function follow(event: MouseEvent): void {
    const id = (event.target as Element).closest("a.section")?.getAttribute("href")?.slice(1);
    const section = id && document.getElementById(id);
    if (!section || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    section.setAttribute("tabindex", "-1");
    section.focus({ preventScroll: true });
    section.scrollIntoView();
    if (location.hash.includes("=")) return;
    try {
      history.replaceState(null, "", location.href.replace(/(?:#.*)?$/s, `#${id}`));
    } catch {
      // A sandboxed frame has no address of its own.
    }
  }
  addEventListener("click", follow, { signal });
}
